#pragma once

#include "Fraction.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::response {

/// What the other runs say of an ion.
struct IonEstimate {
  double level = 0;     ///< log2
  double variance = 1;  ///< Of one measurement, about what its protein's other peptides predict.
  double weight = 0;    ///< 0 keeps it out of the fit.

  [[nodiscard]] double robustWeight(double residual) const {
    // `studentWeight` with one division.
    constexpr double freedom = stats::usualStudentFreedom;
    return weight * (freedom + 1) * variance / (freedom * variance + residual * residual);
  }
};

/// How often the robust weights and the fit are refined in turn.
inline constexpr int fitRounds = 4;

struct Terms {
  std::span<const Axis> axes;
  double highestLevel;  ///< The term in level is constant above this.
};

/// The most intense ions are of very few proteins, and a term would follow those. So it ends where many take part.
Terms termsFor(const Fraction& fraction, std::span<const IonEstimate> ions, const CorrectionOptions& options);

/// Fits one run's response to its deviations from the ion levels, from the broadest term to the finest. A term stays
/// only if it predicts held-out peptides. The robust weights come from the run's present response.
void fitRun(const Fraction& fraction, std::span<const IonEstimate> ions, const Terms& terms, RunData& run);

}  // namespace preciquant::response
