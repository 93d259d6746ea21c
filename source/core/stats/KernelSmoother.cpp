#include "preciquant/core/stats/KernelSmoother.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <tuple>

#include "preciquant/core/simd/Kernels.h"
#include "preciquant/core/stats/Descriptive.h"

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

std::span<double> flat(std::vector<Eigen::Array2d>& pairs, std::size_t first, std::size_t count) {
  return {reinterpret_cast<double*>(pairs.data() + first), 2 * count};
}

double kernelAt(std::int64_t distance) {
  const auto index = static_cast<std::size_t>(std::abs(distance));
  return index <= kernelRadius ? kernelWeights[index] : 0;
}

}  // namespace

Positions::Positions(std::span<const double> values) : x(values) {
  if (const auto range = simd::rangeOf(x); range.first <= range.second) std::tie(low, high) = range;
}

void KernelSmoother::place(const Positions& positions, double width) {
  const auto [x, low, high] = positions;
  origin_ = low;
  step_ = std::max(width / nodesPerWidth, high / mostNodes - low / mostNodes);
  const double perStep = 1 / step_;
  nodeCount_ = static_cast<std::size_t>(std::min(mostNodes, (high - low) * perStep)) + 2;
  const auto spare = static_cast<double>(nodeCount_);
  nodes_.resize(x.size());
  shares_.resize(x.size());
  simd::placeOnGrid(x, {low, perStep, mostNodes, spare}, nodes_, shares_);
}

double KernelSmoother::influence(std::uint32_t a, std::uint32_t b) const {
  const std::int64_t distance = nodes_[a] - nodes_[b];
  const double p = shares_[a];
  const double q = shares_[b];
  return ((1 - p) * (1 - q) + p * q) * kernelAt(distance) + p * (1 - q) * kernelAt(distance + 1) +
         (1 - p) * q * kernelAt(distance - 1);
}

void KernelSmoother::spread(std::span<const double> y, std::span<const double> weights) {
  binned_.assign(nodeCount_ + spareNodes, Sums::Zero());
  const std::span bins(binned_);
  const std::span<const std::int32_t> nodes(nodes_);
  const std::span<const float> shares(shares_);
  for (std::size_t i = 0; i < y.size(); ++i) {
    const std::size_t node = nodes[i];
    const Sums whole(weights[i] * y[i], weights[i]);
    const Sums right = whole * double{shares[i]};
    bins[node] += whole - right;
    bins[node + 1] += right;
  }
}

void KernelSmoother::convolve(double priorWeight) {
  smoothed_.assign(nodeCount_ + 1, {});
  fitted_.assign(nodeCount_ + spareNodes, 0);
  std::vector<Sums> convolved(nodeCount_, Sums(0, priorWeight));
  for (std::size_t d = 0; d <= kernelRadius && d < nodeCount_; ++d) {
    const std::size_t overlap = nodeCount_ - d;
    simd::addScaled(flat(convolved, d, overlap), kernelWeights[d], flat(binned_, 0, overlap));
    if (d > 0) simd::addScaled(flat(convolved, 0, overlap), kernelWeights[d], flat(binned_, d, overlap));
  }
  for (std::size_t node = 0; node < nodeCount_; ++node) {
    const Sums& sums = convolved[node];
    smoothed_[node].start = sums;
    if (node > 0) smoothed_[node - 1].rise = sums - smoothed_[node - 1].start;
    fitted_[node] = sums[0] / sums[1];
  }
  // An endless prior predicts 0 for the points with no position.
  smoothed_[nodeCount_].start[1] = std::numeric_limits<double>::infinity();
}

void KernelSmoother::predictHeldOut(std::span<const double> y, std::span<const double> weights,
                                    std::span<const Twins> twins) {
  const double dip = 2 * (1 - kernelWeights[1]);
  const auto own = [&](std::size_t i) { return Sums(weights[i] * y[i], weights[i]); };
  ofOthers_.resize(y.size());
  const std::span ofOthers(ofOthers_);
  const std::span<const Segment> smoothed(smoothed_);
  const std::span<const std::int32_t> nodes(nodes_);
  const std::span<const float> shares(shares_);
  for (std::size_t i = 0; i < y.size(); ++i) {
    const Segment& segment = smoothed[nodes[i]];
    const double share = shares[i];
    ofOthers[i] = segment.start + share * segment.rise - (1 - dip * share * (1 - share)) * own(i);
  }
  for (const auto& [a, b] : twins) {
    if (std::cmp_greater(std::abs(nodes[a] - nodes[b]), kernelRadius + 1) ||
        std::cmp_equal(std::max(nodes[a], nodes[b]), nodeCount_))
      continue;
    const double reach = influence(a, b);
    ofOthers[a] -= reach * own(b);
    ofOthers[b] -= reach * own(a);
  }
  heldOut_.resize(y.size());
  simd::dividePairs(flat(ofOthers_, 0, y.size()), heldOut_);
}

void KernelSmoother::fit(std::span<const double> y, std::span<const double> weights, double priorWeight,
                         std::span<const Twins> twins) {
  spread(y, weights);
  convolve(priorWeight);
  predictHeldOut(y, weights, twins);
}

void KernelSmoother::subtractFrom(std::span<double> y, double factor) const {
  for (std::size_t i = 0; i < y.size(); ++i) {
    const std::size_t node = nodes_[i];
    y[i] -= factor * (fitted_[node] + shares_[i] * (fitted_[node + 1] - fitted_[node]));
  }
}

Curve KernelSmoother::curve(double factor) const {
  Curve result{std::vector<double>(nodeCount_), std::vector<double>(nodeCount_)};
  for (std::size_t node = 0; node < nodeCount_; ++node) {
    result.x[node] = origin_ + step_ * static_cast<double>(node);
    result.y[node] = factor * fitted_[node];
  }
  return result;
}

}  // namespace preciquant::stats
