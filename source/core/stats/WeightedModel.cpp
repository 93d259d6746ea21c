#include "preciquant/core/stats/WeightedModel.h"

#include <cmath>
#include <utility>

namespace preciquant::stats {

WeightedModel::WeightedModel(const Eigen::MatrixXd& predictors, std::span<const std::uint32_t> groupOfRow,
                             std::size_t groupCount, Eigen::VectorXd weights)
    : groupOfRow_(groupOfRow),
      weights_(std::move(weights)),
      groupWeights_(Eigen::VectorXd::Zero(static_cast<Eigen::Index>(groupCount))),
      basis_(predictors),
      loading_(Eigen::MatrixXd::Zero(predictors.cols(), predictors.cols())) {
  constexpr double nothingLeft = 1e-7;
  for (Eigen::Index row = 0; row < weights_.size(); ++row) groupWeights_(groupOfRow_[row]) += weights_(row);
  freedom_ = static_cast<double>((weights_.array() > 0).count() - (groupWeights_.array() > 0).count());
  for (Eigen::Index c = 0; c < basis_.cols(); ++c) {
    auto column = basis_.col(c);
    const double size = std::sqrt(weights_.dot(column.cwiseAbs2()));
    centre(column);
    for (Eigen::Index earlier = 0; earlier < c; ++earlier) {
      loading_(earlier, c) = basis_.col(earlier).dot(weights_.cwiseProduct(column));
      column -= loading_(earlier, c) * basis_.col(earlier);
    }
    const double left = std::sqrt(weights_.dot(column.cwiseAbs2()));
    if (left > nothingLeft * size) {
      loading_(c, c) = left;
      column /= left;
      --freedom_;
    } else {
      column.setZero();
    }
  }
}

void WeightedModel::centre(Eigen::Ref<Eigen::VectorXd> column) const {
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(groupWeights_.size());
  for (Eigen::Index row = 0; row < column.size(); ++row) {
    if (weights_(row) > 0) sums(groupOfRow_[row]) += weights_(row) * column(row);
  }
  for (Eigen::Index row = 0; row < column.size(); ++row)
    column(row) = weights_(row) > 0 ? column(row) - sums(groupOfRow_[row]) / groupWeights_(groupOfRow_[row]) : 0;
}

double WeightedModel::residualSquares(const Eigen::VectorXd& response) const {
  Eigen::VectorXd residuals = response;
  centre(residuals);
  for (const auto& column : basis_.colwise()) residuals -= column.dot(weights_.cwiseProduct(residuals)) * column;
  return weights_.dot(residuals.cwiseAbs2());
}

Eigen::VectorXd WeightedModel::estimator(const Eigen::RowVectorXd& contrast) const {
  constexpr double nothingLeft = 1e-6;
  Eigen::VectorXd ofBasis = Eigen::VectorXd::Zero(basis_.cols());
  Eigen::VectorXd combined = Eigen::VectorXd::Zero(basis_.rows());
  for (Eigen::Index c = 0; c < basis_.cols(); ++c) {
    const double left = (c < contrast.size() ? contrast(c) : 0) - loading_.col(c).dot(ofBasis);
    if (loading_(c, c) == 0) {
      if (std::abs(left) > nothingLeft) return {};
      continue;
    }
    ofBasis(c) = left / loading_(c, c);
    combined += ofBasis(c) * basis_.col(c);
  }
  return combined.cwiseProduct(weights_);
}

double WeightedModel::covariance(const Eigen::VectorXd& a, const Eigen::VectorXd& b) const {
  return (weights_.array() > 0).select(a.array() * b.array() / weights_.array(), 0).sum();
}

}  // namespace preciquant::stats
