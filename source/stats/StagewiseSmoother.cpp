#include "preciquant/stats/StagewiseSmoother.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace preciquant::stats {
namespace {

constexpr double priorPoints = 2;     // Where a term has no more data than this, it is halved.
constexpr double leastGain = 6;       // In squared errors of one point. Noise alone seldom passes this.
constexpr double mostStrength = 1.5;  // Smoothing flattens peaks, which a strength above 1 restores.
constexpr double roundingError = 1e-20;

}  // namespace

StagewiseSmoother::StagewiseSmoother(std::vector<double> values, std::vector<double> weights,
                                     std::vector<KernelSmoother::Twins> twins)
    : residuals_(std::move(values)), weights_(std::move(weights)), twins_(std::move(twins)) {
  for (const double weight : weights_) {
    totalWeight_ += weight;
    if (weight > 0) ++fittedCount_;
  }
}

double StagewiseSmoother::removeMean() {
  const double centre = std::inner_product(weights_.begin(), weights_.end(), residuals_.begin(), 0.0) / totalWeight_;
  for (double& residual : residuals_) residual -= centre;
  return centre;
}

std::optional<StagewiseSmoother::Term> StagewiseSmoother::tryTerm(std::span<const double> x, double width) {
  const auto known = std::ranges::find_if_not(x, [](double value) { return std::isnan(value); });
  if (std::all_of(known, x.end(), [&](double value) { return value == *known || std::isnan(value); }))
    return std::nullopt;
  smoother_.place(x, width);
  smoother_.fit(residuals_, weights_, priorPoints * totalWeight_ / fittedCount_, twins_);

  const std::vector<double>& predicted = smoother_.heldOut();
  double error = 0;
  double agreement = 0;
  double size = 0;
  for (std::size_t k = 0; k < predicted.size(); ++k) {
    error += weights_[k] * residuals_[k] * residuals_[k];
    agreement += weights_[k] * residuals_[k] * predicted[k];
    size += weights_[k] * predicted[k] * predicted[k];
  }
  if (!(agreement > 0) || error < roundingError * totalWeight_) return std::nullopt;
  const double strength = std::min(agreement / size, mostStrength);
  const double gain = strength * (2 * agreement - strength * size);
  if (gain < leastGain * error / fittedCount_) return std::nullopt;
  smoother_.subtractFrom(residuals_, strength);
  return Term{smoother_.curve(strength), gain / error};
}

}  // namespace preciquant::stats
