#include "preciquant/stats/KernelSmoother.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "preciquant/stats/Descriptive.h"

namespace preciquant::stats {
namespace {

constexpr double nodesPerWidth = 3;
constexpr std::size_t kernelRadius = 10;
constexpr double mostNodes = 1 << 16;  // A stray value must not make the grid huge.
constexpr std::size_t spareNodes = 2;  // Points with no position sit here, out of the kernel's reach.

const std::array<double, kernelRadius + 1> kernelWeights = []() noexcept {
  std::array<double, kernelRadius + 1> weights{};
  for (std::size_t d = 0; d <= kernelRadius; ++d)
    weights[d] = std::exp(-square(static_cast<double>(d) / nodesPerWidth) / 2);
  return weights;
}();

double kernelAt(std::int64_t distance) {
  const auto index = static_cast<std::size_t>(std::abs(distance));
  return index <= kernelRadius ? kernelWeights[index] : 0;
}

}  // namespace

void KernelSmoother::place(std::span<const double> x, double width) {
  // Several lanes, since each comparison would otherwise wait for the one before it.
  constexpr std::size_t lanes = 4;
  std::array<double, lanes> lows{};
  std::array<double, lanes> highs{};
  lows.fill(std::numeric_limits<double>::infinity());
  highs.fill(-std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < x.size(); i += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double position = x[std::min(i + lane, x.size() - 1)];
      lows[lane] = position < lows[lane] ? position : lows[lane];
      highs[lane] = position > highs[lane] ? position : highs[lane];
    }
  }
  double low = std::ranges::min(lows);
  double high = std::ranges::max(highs);
  if (low > high) low = high = 0;
  origin_ = low;
  step_ = std::max(width / nodesPerWidth, high / mostNodes - low / mostNodes);
  const double perStep = 1 / step_;
  nodeCount_ = static_cast<std::size_t>(std::min(mostNodes, (high - low) * perStep)) + 2;
  places_.resize(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double position =
        std::isnan(x[i]) ? static_cast<double>(nodeCount_) : std::min(mostNodes, (x[i] - low) * perStep);
    const auto node = static_cast<std::uint32_t>(position);
    places_[i] = {node, static_cast<float>(position - node)};
  }
}

double KernelSmoother::influence(Place a, Place b) {
  const std::int64_t distance = std::int64_t{a.node} - b.node;
  const double p = a.share;
  const double q = b.share;
  return ((1 - p) * (1 - q) + p * q) * kernelAt(distance) + p * (1 - q) * kernelAt(distance + 1) +
         (1 - p) * q * kernelAt(distance - 1);
}

void KernelSmoother::convolve() {
  smoothed_.assign(nodeCount_ + spareNodes, {});
  for (std::size_t node = 0; node < nodeCount_; ++node) {
    const std::size_t end = std::min(nodeCount_, node + kernelRadius + 1);
    for (std::size_t other = node - std::min(node, kernelRadius); other < end; ++other) {
      const double weight = kernelWeights[std::max(node, other) - std::min(node, other)];
      smoothed_[node].value += weight * binned_[other].value;
      smoothed_[node].weight += weight * binned_[other].weight;
    }
  }
}

void KernelSmoother::fit(std::span<const double> y, std::span<const double> weights, double priorWeight,
                         std::span<const Twins> twins) {
  binned_.assign(nodeCount_ + spareNodes, {});
  for (std::size_t i = 0; i < y.size(); ++i) {
    const auto [node, share] = places_[i];
    const double right = weights[i] * share;
    const double left = weights[i] - right;
    binned_[node].value += left * y[i];
    binned_[node].weight += left;
    binned_[node + 1].value += right * y[i];
    binned_[node + 1].weight += right;
  }
  convolve();
  fitted_.resize(smoothed_.size());
  for (std::size_t node = 0; node < fitted_.size(); ++node) {
    fitted_[node] = smoothed_[node].value / (smoothed_[node].weight + priorWeight);
  }

  ofTwins_.resize(y.size());
  for (const auto& [a, b] : twins) {
    if (places_[a].node == nodeCount_ || places_[b].node == nodeCount_) continue;
    const double reach = influence(places_[a], places_[b]);
    ofTwins_[a] = {ofTwins_[a].value + reach * weights[b] * y[b], ofTwins_[a].weight + reach * weights[b]};
    ofTwins_[b] = {ofTwins_[b].value + reach * weights[a] * y[a], ofTwins_[b].weight + reach * weights[a]};
  }

  heldOut_.resize(y.size());
  const double dip = 2 * (1 - kernelWeights[1]);
  for (std::size_t i = 0; i < y.size(); ++i) {
    const std::uint32_t node = places_[i].node;
    const double share = places_[i].share;
    const Sums& left = smoothed_[node];
    const Sums& right = smoothed_[node + 1];
    const double own = node == nodeCount_ ? 0 : weights[i] * (1 - dip * share * (1 - share));
    heldOut_[i] = (left.value + share * (right.value - left.value) - own * y[i] - ofTwins_[i].value) /
                  (left.weight + share * (right.weight - left.weight) - own - ofTwins_[i].weight + priorWeight);
    ofTwins_[i] = {};  // Ready for the next fit, while it is in the cache.
  }
}

void KernelSmoother::subtractFrom(std::span<double> y, double factor) const {
  for (std::size_t i = 0; i < y.size(); ++i) {
    const auto [node, share] = places_[i];
    y[i] -= factor * (fitted_[node] + share * (fitted_[node + 1] - fitted_[node]));
  }
}

Curve KernelSmoother::curve(double factor) const {
  Curve result;
  for (std::size_t node = 0; node < nodeCount_; ++node) {
    result.add(origin_ + step_ * static_cast<double>(node), factor * fitted_[node]);
  }
  return result;
}

}  // namespace preciquant::stats
