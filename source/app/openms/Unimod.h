#pragma once

#include "preciquant/formats/mztab/MzTab.h"

namespace preciquant::openms {

/// Looks modifications up in the Unimod file that comes with OpenMS. The file is read on the first call.
mztab::UnimodLookup unimodLookup();

}  // namespace preciquant::openms
