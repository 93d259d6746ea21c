#pragma once

#include <Eigen/Core>

#include <span>
#include <vector>

namespace preciquant::stats {

/// From 1. Ties share the mean of their ranks.
std::vector<double> ranksOf(std::span<const double> values);

struct Estimate {
  double value = NAN;
  double standardError = NAN;
};

/// The ROC curve of some scores, with what DeLong's method needs of it (doi:10.2307/2531595).
class Roc {
 public:
  Roc(std::span<const double> scores, const std::vector<bool>& isPositive);

  /// The area under the curve.
  [[nodiscard]] Estimate auc() const;
  /// This area minus that of other scores for the same cases.
  [[nodiscard]] Estimate differenceFrom(const Roc& other) const;

 private:
  Eigen::ArrayXd ofPositives_;  ///< The share of the other class that each case is ordered rightly against.
  Eigen::ArrayXd ofNegatives_;
};

/// The curve's corners, as false and true positive rates from (0, 0) to (1, 1).
std::vector<std::pair<double, double>> rocPoints(std::span<const double> scores, const std::vector<bool>& isPositive);

struct LogisticFit {
  Eigen::VectorXd coefficients;
  bool converged = false;  ///< False where the classes can be separated, so that no maximum exists.
};

/// The first column is the intercept's. `ridge` penalises the squares of the other coefficients.
LogisticFit fitLogistic(const Eigen::MatrixXd& predictors, const Eigen::VectorXd& isPositive, double ridge = 0);

}  // namespace preciquant::stats
