#pragma once

#include <Eigen/Core>

#include <cstdint>
#include <span>
#include <vector>

namespace preciquant::stats {

/// Weighted least squares with an intercept for each group. The groups are absorbed, so their number costs nothing.
/// A row of weight 0 is ignored whatever it holds, and the columns need not be independent.
class WeightedModel {
 public:
  WeightedModel(const Eigen::MatrixXd& predictors, std::span<const std::uint32_t> groupOfRow, std::size_t groupCount,
                Eigen::VectorXd weights);

  [[nodiscard]] double freedom() const { return freedom_; }
  /// The weighted sum of the squared residuals.
  [[nodiscard]] double residualSquares(const Eigen::VectorXd& response) const;

  /// The vector whose product with the response estimates `contrast` times the leading coefficients. Empty if the
  /// rows do not determine that.
  [[nodiscard]] Eigen::VectorXd estimator(const Eigen::RowVectorXd& contrast) const;
  /// Of two such estimates, if the weights are inverse variances.
  [[nodiscard]] double covariance(const Eigen::VectorXd& a, const Eigen::VectorXd& b) const;

 private:
  void centre(Eigen::Ref<Eigen::VectorXd> column) const;

  std::span<const std::uint32_t> groupOfRow_;
  Eigen::VectorXd weights_;
  Eigen::VectorXd groupWeights_;
  Eigen::MatrixXd basis_;    ///< Orthonormal under the weights. A column that adds nothing is 0.
  Eigen::MatrixXd loading_;  ///< Upper triangular: the centred predictors are basis times loading.
  double freedom_ = 0;
};

}  // namespace preciquant::stats
