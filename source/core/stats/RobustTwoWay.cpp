#include "preciquant/core/stats/RobustTwoWay.h"

#include "preciquant/core/simd/Kernels.h"

namespace preciquant::stats {
namespace {

RowMatrix presence(const RowMatrix& values) { return (!values.array().isNaN()).cast<double>(); }

/// Each row's sum of squared residuals, and the degrees of freedom that the fit has left it.
struct RowScatter {
  Eigen::VectorXd squares;
  Eigen::VectorXd freedom;
};

simd::ModelRow modelRow(const RowMatrix& values, const TwoWayFit& fit, const RowMatrix& precisions, Eigen::Index i) {
  return {rowOf(values, i),
          fit.rows(i),
          {fit.columns.data(), static_cast<std::size_t>(fit.columns.size())},
          rowOf(precisions, i)};
}

RowScatter scatterOf(const RowMatrix& values, const RowMatrix& weights, const TwoWayFit& fit,
                     const RowMatrix& precisions) {
  RowScatter scatter{Eigen::VectorXd(values.rows()), Eigen::VectorXd(values.rows())};
  Eigen::RowVectorXd inverse = Eigen::RowVectorXd::Zero(values.cols());
  for (Eigen::Index i = 0; i < values.rows(); ++i) inverse += weights.row(i);
  inverse = inverse.cwiseInverse();
  for (Eigen::Index i = 0; i < values.rows(); ++i) {
    const auto [squares, leverage, cells] =
        simd::scatterOf(modelRow(values, fit, precisions, i), rowOf(weights, i), rowOf(inverse, 0));
    scatter.squares(i) = squares;
    // A row that dominates a column has no residual there. Counting that cell would make it look perfect.
    constexpr double roundingError = 1e-12;
    scatter.freedom(i) = cells - leverage > roundingError * cells ? (cells - leverage) * (cells - 1) / cells : 0;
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
  RowMatrix precisions = weights;
  for (Eigen::Index i = 0; i < values.rows(); ++i) {
    for (Eigen::Index j = 0; j < values.cols(); ++j) {
      if (weights(i, j) > 0) precisions(i, j) = 1 / trend(fit.rows(i) + fit.columns(j));
    }
  }
  for (int round = 0; round < rounds; ++round) {
    const RowScatter scatter = scatterOf(values, weights, fit, precisions);
    for (Eigen::Index i = 0; i < values.rows(); ++i) {
      const double ownFactor = (scatter.freedom(i) + trendFreedom) / (scatter.squares(i) + trendFreedom);
      simd::studentWeights(modelRow(values, fit, precisions, i), ownFactor, studentFreedom, rowOf(weights, i));
    }
    fit = fitTwoWay(values, weights);
  }
  return {std::move(fit), std::move(weights)};
}

}  // namespace preciquant::stats
