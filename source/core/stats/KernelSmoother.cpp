#include "preciquant/core/stats/KernelSmoother.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <tuple>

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

/// The weights of three neighbouring distances, by the middle one, from the lowest at which any is in reach.
constexpr std::int64_t reach = kernelRadius + 1;
const auto kernelTriples = []() noexcept {
  std::array<std::array<double, 3>, 2 * reach + 1> triples{};
  for (std::int64_t middle = -reach; middle <= reach; ++middle) {
    for (std::int64_t k = 0; k < 3; ++k) {
      const std::int64_t distance = std::abs(middle + k - 1);
      triples[middle + reach][k] = distance < reach ? kernelWeights[distance] : 0;
    }
  }
  return triples;
}();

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
  const auto [below, middle, above] = kernelTriples[nodes_[a] - nodes_[b] + reach];
  const double p = shares_[a];
  const double q = shares_[b];
  return ((1 - p) * (1 - q) + p * q) * middle + p * (1 - q) * above + (1 - p) * q * below;
}

void KernelSmoother::spread(const simd::GridPoints& points) {
  constexpr std::size_t fewNodes = 128;
  const std::size_t copies = nodeCount_ < fewNodes ? 4 : 1;
  segments_.assign(copies * (nodeCount_ + 1), {});
  simd::spreadOnGrid(points, copies, segments_);
  binned_.assign(2 * (nodeCount_ + 1), 0);
  for (std::size_t node = 0; node < nodeCount_; ++node) {
    for (const simd::Segment& segment : std::span(segments_).subspan(copies * node, copies)) {
      binned_[2 * node] += segment.sum - segment.sumRise;
      binned_[2 * node + 1] += segment.weight - segment.weightRise;
      binned_[2 * node + 2] += segment.sumRise;
      binned_[2 * node + 3] += segment.weightRise;
    }
  }
}

void KernelSmoother::convolve(double priorWeight) {
  const std::span binned = std::span(binned_).first(2 * nodeCount_);
  std::vector<double> convolved(binned.size());
  for (std::size_t d = 0; d <= kernelRadius && d < nodeCount_; ++d) {
    const std::size_t overlap = 2 * (nodeCount_ - d);
    simd::addScaled(std::span(convolved).last(overlap), kernelWeights[d], binned.first(overlap));
    if (d > 0) simd::addScaled(std::span(convolved).first(overlap), kernelWeights[d], binned.last(overlap));
  }
  fitted_.assign(nodeCount_ + spareNodes, 0);
  for (std::size_t node = 0; node < nodeCount_; ++node) {
    const std::size_t next = std::min(node + 1, nodeCount_ - 1);
    segments_[node] = {convolved[2 * node], convolved[2 * node + 1] + priorWeight,
                       convolved[2 * next] - convolved[2 * node], convolved[2 * next + 1] - convolved[2 * node + 1]};
    fitted_[node] = segments_[node].sum / segments_[node].weight;
  }
  // An endless prior predicts 0 for the points with no position.
  segments_[nodeCount_] = {.weight = std::numeric_limits<double>::infinity()};
}

void KernelSmoother::leaveOutTwins(const simd::GridPoints& points, std::span<const Twins> twins) {
  const auto leaveOut = [&](std::uint32_t point, std::uint32_t twin, double closeness) {
    const double weight = closeness * points.weights[twin];
    weightOfOthers_[point] -= weight;
    heldOut_[point] += weight * (heldOut_[point] - points.values[twin]) / weightOfOthers_[point];
  };
  for (const auto& [a, b] : twins) {
    if (std::abs(nodes_[a] - nodes_[b]) > reach || std::cmp_equal(std::max(nodes_[a], nodes_[b]), nodeCount_)) continue;
    const double closeness = influence(a, b);
    leaveOut(a, b, closeness);
    leaveOut(b, a, closeness);
  }
}

void KernelSmoother::fit(std::span<const double> y, std::span<const double> weights, double priorWeight,
                         std::span<const Twins> twins) {
  const simd::GridPoints points{nodes_, shares_, y, weights};
  spread(points);
  convolve(priorWeight);
  heldOut_.resize(y.size());
  weightOfOthers_.resize(y.size());
  simd::meansOfOthers(points, segments_, 2 * (1 - kernelWeights[1]), heldOut_, weightOfOthers_);
  leaveOutTwins(points, twins);
}

void KernelSmoother::subtractFrom(std::span<double> y, double factor) const {
  simd::subtractCurve(nodes_, shares_, fitted_, factor, y);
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
