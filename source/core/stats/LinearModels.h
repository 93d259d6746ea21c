#pragma once

#include <Eigen/Core>

#include <cstdint>
#include <span>
#include <vector>

namespace preciquant::stats {

/// The columns that are not combinations of those before them.
std::vector<Eigen::Index> independentColumns(const Eigen::MatrixXd& predictors);

/// Subtracts each group's means from its rows. Returns the number of groups that have a row.
int centreWithinGroups(Eigen::MatrixXd& values, std::span<const std::uint32_t> groupOfRow);

struct LeastSquaresFit {
  Eigen::VectorXd coefficients;
  Eigen::VectorXd unscaledVariances;  ///< Times the residual variance, these are the coefficients' variances.
  double residualSquares = 0;
};

/// The columns must be independent.
LeastSquaresFit fitLeastSquares(const Eigen::MatrixXd& predictors, const Eigen::VectorXd& response);

struct RandomInterceptFit {
  Eigen::VectorXd coefficients;
  Eigen::VectorXd standardErrors;
  Eigen::VectorXd degreesOfFreedom;  ///< Satterthwaite's, as lmerTest computes them.
  double groupVariance = 0;
  double residualVariance = 0;
  double residualSquares = 0;  ///< After the groups' predicted intercepts.
};

/// response = predictors * coefficients + a normal intercept for each group + noise, by REML. Where no group has two
/// rows, this is ordinary regression. The columns must be independent, and fewer than the rows.
///
/// Groups of one size enter the likelihood alike, so after one pass over the rows its cost is independent of them.
RandomInterceptFit fitRandomIntercept(const Eigen::MatrixXd& predictors, const Eigen::VectorXd& response,
                                      std::span<const std::uint32_t> groupOfRow);

/// The REML variances of crossed random intercepts, one for each factor and then the residual's. Each factor gives
/// every row's level, counted from 0.
Eigen::VectorXd fitVarianceComponents(const Eigen::VectorXd& response,
                                      const std::vector<std::vector<std::uint32_t>>& factors);

}  // namespace preciquant::stats
