#include "preciquant/core/stats/RobustTwoWay.h"

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::stats {
namespace {

RowMatrix presence(const RowMatrix& values) { return (!values.array().isNaN()).cast<double>(); }

/// Each row's sum of squared residuals, and the degrees of freedom that the fit has left it.
struct RowScatter {
  Eigen::VectorXd squares;
  Eigen::VectorXd freedom;
};

RowScatter scatterOf(const RowMatrix& values, const RowMatrix& weights, const TwoWayFit& fit, const RowMatrix& scale) {
  RowScatter scatter{Eigen::VectorXd::Zero(values.rows()), Eigen::VectorXd::Zero(values.rows())};
  const Eigen::RowVectorXd columnWeights = weights.colwise().sum();
  for (Eigen::Index i = 0; i < values.rows(); ++i) {
    double cells = 0;
    for (Eigen::Index j = 0; j < values.cols(); ++j) {
      if (weights(i, j) == 0) continue;
      scatter.squares(i) += square(values(i, j) - fit.rows(i) - fit.columns(j)) / scale(i, j);
      // A row that dominates a column has no residual there. Counting that cell would make it look perfect.
      scatter.freedom(i) += 1 - weights(i, j) / columnWeights(j);
      ++cells;
    }
    if (cells > 0) scatter.freedom(i) *= (cells - 1) / cells;
  }
  return scatter;
}

}  // namespace

TrendSample TrendSample::of(const RowMatrix& values) {
  const RowMatrix weights = presence(values);
  const TwoWayFit fit = fitTwoWay(values, weights);
  const RowScatter scatter = scatterOf(values, weights, fit, weights);
  const Eigen::VectorXd variances = scatter.squares.cwiseQuotient(scatter.freedom);
  return {{fit.rows.begin(), fit.rows.end()},
          {variances.begin(), variances.end()},
          {scatter.freedom.begin(), scatter.freedom.end()}};
}

Curve varianceTrend(const std::vector<TrendSample>& samples) {
  TrendSample all;
  for (const TrendSample& sample : samples) {
    all.levels.insert(all.levels.end(), sample.levels.begin(), sample.levels.end());
    all.variances.insert(all.variances.end(), sample.variances.begin(), sample.variances.end());
    all.freedom.insert(all.freedom.end(), sample.freedom.begin(), sample.freedom.end());
  }
  return varianceTrend(all.levels, all.variances, all.freedom);
}

RobustTwoWayFit fitTwoWayRobustly(const RowMatrix& values, const Curve& trend, Robustness robustness) {
  const auto [trendFreedom, studentFreedom] = robustness;
  constexpr int reweightings = 6;
  const int rounds = values.rows() == 1 ? 1 : reweightings;
  RowMatrix weights = presence(values);
  TwoWayFit fit = fitTwoWay(values, weights);
  RowMatrix expected(values.rows(), values.cols());
  for (Eigen::Index i = 0; i < values.rows(); ++i) {
    for (Eigen::Index j = 0; j < values.cols(); ++j) expected(i, j) = trend(fit.rows(i) + fit.columns(j));
  }
  for (int round = 0; round < rounds; ++round) {
    const RowScatter scatter = scatterOf(values, weights, fit, expected);
    for (Eigen::Index i = 0; i < values.rows(); ++i) {
      const double ownFactor = (scatter.squares(i) + trendFreedom) / (scatter.freedom(i) + trendFreedom);
      for (Eigen::Index j = 0; j < values.cols(); ++j) {
        if (std::isnan(values(i, j))) continue;
        const double variance = ownFactor * expected(i, j);
        weights(i, j) =
            studentWeight(square(values(i, j) - fit.rows(i) - fit.columns(j)) / variance, studentFreedom) / variance;
      }
    }
    fit = fitTwoWay(values, weights);
  }
  return {std::move(fit), std::move(weights)};
}

}  // namespace preciquant::stats
