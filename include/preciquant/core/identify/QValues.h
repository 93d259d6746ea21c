#pragma once

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Identifications.h"

namespace preciquant {

/// Gives q-values to the PSMs that have none, run by run: by target-decoy competition (Elias and Gygi 2007,
/// doi:10.1038/nmeth1019), or else as running means of their error probabilities. With neither, it warns.
/// Mark the decoy proteins first.
void estimateQValues(Identifications& identifications, Summary& summary);

}  // namespace preciquant
