#pragma once

#include "preciquant/table/MzTab.h"

namespace preciquant::openms {

/// Looks modifications up in the Unimod file that comes with OpenMS. The file is read on the first call.
table::UnimodLookup unimodLookup();

}  // namespace preciquant::openms
