#pragma once

#include <optional>
#include <span>
#include <vector>

#include "preciquant/core/stats/KernelSmoother.h"

namespace preciquant::stats {

/// Builds an additive model one smooth term at a time. A term stays only if it predicts held-out points, and those
/// predictions also set its strength. Offer the broad terms first.
class StagewiseSmoother {
 public:
  struct Term {
    Curve curve;
    double errorReduction;  ///< The share of the held-out squared error that it removed.
  };

  /// A point of weight 0 is predicted, but has no say. Some weight must be positive.
  StagewiseSmoother(std::vector<double> values, std::vector<double> weights,
                    std::vector<KernelSmoother::Twins> twins = {});

  /// Takes out the weighted mean, and returns it.
  double removeMean();
  /// Takes the term out of the residuals if it is accepted.
  std::optional<Term> tryTerm(const Positions& positions, double width);

  [[nodiscard]] const std::vector<double>& residuals() const { return residuals_; }

 private:
  std::vector<double> residuals_;
  std::vector<double> weights_;
  std::vector<KernelSmoother::Twins> twins_;
  double totalWeight_ = 0;
  double fittedCount_ = 0;
  KernelSmoother smoother_;
};

}  // namespace preciquant::stats
