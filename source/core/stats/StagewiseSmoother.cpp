#include "preciquant/core/stats/StagewiseSmoother.h"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

#include "preciquant/core/simd/Kernels.h"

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
  totalWeight_ = Eigen::Map<const Eigen::ArrayXd>(weights_.data(), std::ssize(weights_)).sum();
  fittedCount_ = static_cast<double>(std::ranges::count_if(weights_, [](double weight) { return weight > 0; }));
}

double StagewiseSmoother::removeMean() {
  const double centre = simd::dot(weights_, residuals_) / totalWeight_;
  for (double& residual : residuals_) residual -= centre;
  return centre;
}

std::optional<StagewiseSmoother::Term> StagewiseSmoother::tryTerm(const Positions& positions, double width) {
  if (positions.low == positions.high) return std::nullopt;
  smoother_.place(positions, width);
  smoother_.fit(residuals_, weights_, priorPoints * totalWeight_ / fittedCount_, twins_);

  const auto [error, agreement, size] = simd::momentsOf(residuals_, smoother_.heldOut(), weights_);
  if (!(agreement > 0) || error < roundingError * totalWeight_) return std::nullopt;
  const double strength = std::min(agreement / size, mostStrength);
  const double gain = strength * (2 * agreement - strength * size);
  if (gain < leastGain * error / fittedCount_) return std::nullopt;
  smoother_.subtractFrom(residuals_, strength);
  return Term{smoother_.curve(strength), gain / error};
}

}  // namespace preciquant::stats
