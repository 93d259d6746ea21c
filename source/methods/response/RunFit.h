#pragma once

#include <span>

#include "Fraction.h"

namespace preciquant::response {

/// What the other runs say of an ion.
struct IonEstimate {
  double level = 0;     ///< log2
  double variance = 1;  ///< Of one measurement. An ion that truly changes has a large one.
  double weight = 0;    ///< 0 keeps it out of the fit.
};

/// How often the robust weights and the fit are refined in turn.
inline constexpr int fitRounds = 4;

/// Returns the final estimates of the fraction's ions.
std::vector<IonEstimate> correctJointly(Fraction& fraction, const Progress& progress);

/// Fits one run's response to its deviations from the ion levels, from the broadest term to the finest. A term stays
/// only if it predicts held-out peptides. The robust weights come from the run's present response.
void fitRun(const Fraction& fraction, std::span<const IonEstimate> ions, RunData& run);

}  // namespace preciquant::response
