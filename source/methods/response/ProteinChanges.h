#pragma once

#include "RunFit.h"

/// Keeps real changes out of the response. The ions of a protein change together, whatever their times, masses and
/// levels. So each is measured against its protein's other peptides, and only what they do not share can be drift.
namespace preciquant::response {

/// The method's one assumption: at least this share of the proteins does not change.
inline constexpr double steadyShare = 0.25;

/// However much of a protein's spread seems to be noise, this share of it may be real.
inline constexpr double leastShareOfSpread = 0.25;

/// What is left of a protein's ions in one run, after their levels and the run's response.
struct ProteinResidual {
  std::uint32_t protein;
  float mean;
  float weight;  ///< The inverse of the mean's variance.
};

/// What all runs say of a protein.
struct ProteinEstimate {
  double variance = 0;   ///< Of its true changes between runs.
  double stability = 1;  ///< Its weight in a run's scale: near 1 if it does not change, and near 0 if it does.
};

/// From 0 to 1. The spreads are variances between runs: the protein's own, and that of one that does not change.
double stabilityOf(double spread, double steadySpread, double freedom);

/// By ascending protein.
std::vector<ProteinResidual> proteinResiduals(const Fraction& fraction, std::span<const IonEstimate> ions,
                                              const RunData& run);

/// Where the stable proteins of a run lie. Each protein has one vote, however many ions it has.
double centreOfStable(std::span<const ProteinResidual> residuals, std::span<const ProteinEstimate> proteins,
                      double start = 0);

/// Adds to the run's scale, and takes the same from its residuals.
void rescale(double shift, std::vector<ProteinResidual>& residuals, RunData& run);

/// Moves the scales of the runs to where the proteins that change least agree. The conditions play no part.
std::vector<ProteinEstimate> anchorRuns(Fraction& fraction, std::vector<std::vector<ProteinResidual>>& residuals);

/// Sets the run's `ownChange`.
void predictOwnChanges(const Fraction& fraction, std::span<const IonEstimate> ions,
                       std::span<const ProteinEstimate> proteins, RunData& run);

}  // namespace preciquant::response
