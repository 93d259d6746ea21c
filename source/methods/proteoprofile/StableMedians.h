#pragma once

#include <vector>

#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Layout.h"

namespace preciquant::proteoprofile {

struct StableMedianResult {
  std::vector<double> intensity;  ///< One for each measurement.
  std::vector<double> factors;    ///< One for each run.
  Summary summary;
};

/// The published normalisation: each map's median over the stable clusters is brought to the mean of those medians.
/// A fraction with too few such clusters is left as it is, with a warning.
StableMedianResult normalizeByStableMedians(const IonTable& table, const Layout& layout,
                                            const std::vector<bool>& excludedIons);

}  // namespace preciquant::proteoprofile
