#pragma once

#include "Evidence.h"

namespace preciquant::inference {

/// A log2 change, with all that is known of its error.
struct Change {
  double estimate = missing;
  double variance = missing;
  double freedom = missing;
  bool isMeasured = false;  ///< False where it rests on detection alone.
  double doubt = 0;         ///< The chance that wild values alone explain it. No p-value is lower.
};

/// Lets each protein borrow its variances from the others, and joins its two estimates. With `centres`, the changes
/// lose their mode, which is put into `centre`.
std::vector<Change> moderate(std::span<const Evidence> proteins, bool knowsNoise, bool centres, double& centre);

/// Fewer have no mode to speak of.
inline constexpr std::size_t leastForCentring = 30;

}  // namespace preciquant::inference
