#include "preciquant/core/stats/Classification.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <numeric>

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::stats {
namespace {

double varianceOfMean(const Eigen::ArrayXd& values) {
  return variance({values.data(), static_cast<std::size_t>(values.size())}) / static_cast<double>(values.size());
}

std::vector<std::size_t> ascendingOrder(std::span<const double> values) {
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return values[i]; });
  return order;
}

}  // namespace

std::vector<double> ranksOf(std::span<const double> values) {
  const std::vector<std::size_t> order = ascendingOrder(values);
  std::vector<double> ranks(values.size());
  for (std::size_t begin = 0, end = 1; begin < order.size(); begin = end++) {
    while (end < order.size() && values[order[end]] == values[order[begin]]) ++end;
    for (std::size_t k = begin; k < end; ++k) ranks[order[k]] = static_cast<double>(begin + end + 1) / 2;
  }
  return ranks;
}

Roc::Roc(std::span<const double> scores, const std::vector<bool>& isPositive) {
  const std::vector<double> overall = ranksOf(scores);
  const auto sharesBelow = [&](bool positive) {
    std::vector<double> own;
    for (std::size_t i = 0; i < scores.size(); ++i) {
      if (isPositive[i] == positive) own.push_back(overall[i]);
    }
    const std::vector<double> within = ranksOf(own);
    Eigen::ArrayXd shares(own.size());
    for (std::size_t k = 0; k < own.size(); ++k)
      shares(k) = (own[k] - within[k]) / static_cast<double>(scores.size() - own.size());
    return shares;
  };
  ofPositives_ = sharesBelow(true);
  ofNegatives_ = 1 - sharesBelow(false);
}

Estimate Roc::auc() const {
  if (ofPositives_.size() == 0) return {};
  return {ofPositives_.mean(), std::sqrt(varianceOfMean(ofPositives_) + varianceOfMean(ofNegatives_))};
}

Estimate Roc::differenceFrom(const Roc& other) const {
  return {auc().value - other.auc().value, std::sqrt(varianceOfMean(ofPositives_ - other.ofPositives_) +
                                                     varianceOfMean(ofNegatives_ - other.ofNegatives_))};
}

std::vector<std::pair<double, double>> rocPoints(std::span<const double> scores, const std::vector<bool>& isPositive) {
  const auto positives = static_cast<double>(std::ranges::count(isPositive, true));
  const double negatives = static_cast<double>(scores.size()) - positives;
  const std::vector<std::size_t> order = ascendingOrder(scores);
  std::vector<std::pair<double, double>> points{{0, 0}};
  std::pair<double, double> counts{0, 0};
  for (std::size_t k = order.size(); k-- > 0;) {
    ++(isPositive[order[k]] ? counts.second : counts.first);
    if (k == 0 || scores[order[k - 1]] != scores[order[k]])
      points.emplace_back(counts.first / negatives, counts.second / positives);
  }
  return points;
}

LogisticFit fitLogistic(const Eigen::MatrixXd& predictors, const Eigen::VectorXd& isPositive, double ridge) {
  constexpr int mostSteps = 25;
  LogisticFit fit{Eigen::VectorXd::Zero(predictors.cols())};
  Eigen::VectorXd penalty = Eigen::VectorXd::Constant(predictors.cols(), ridge);
  penalty(0) = 0;
  for (int step = 0; step < mostSteps && !fit.converged; ++step) {
    const Eigen::ArrayXd logOdds = predictors * fit.coefficients;
    if (ridge == 0 && (logOdds * (isPositive.array() - 0.5) > 0).all()) break;
    const Eigen::ArrayXd probability = 1 / (1 + (-logOdds).exp());
    Eigen::MatrixXd information =
        predictors.transpose() * (probability * (1 - probability)).matrix().asDiagonal() * predictors;
    information.diagonal() += penalty;
    const Eigen::LLT<Eigen::MatrixXd> factor(information);
    if (factor.info() != Eigen::Success) break;
    const Eigen::VectorXd change = factor.solve(predictors.transpose() * (isPositive - probability.matrix()) -
                                                penalty.cwiseProduct(fit.coefficients));
    fit.coefficients += change;
    constexpr double tolerance = 1e-7;
    fit.converged = change.norm() < tolerance;
  }
  return fit;
}

}  // namespace preciquant::stats
