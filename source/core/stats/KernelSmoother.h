#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "preciquant/core/simd/Kernels.h"
#include "preciquant/core/stats/Curve.h"

namespace preciquant::stats {

/// Where the points lie on one axis. A point at NaN takes no part in a fit, and is predicted as 0.
struct Positions {
  Positions() = default;
  explicit Positions(std::span<const double> values);

  std::span<const double> x;
  double low = 0;
  double high = 0;
};

/// Gaussian kernel regression in linear time: the points are spread onto a grid, and the grid is convolved.
/// Each fit also yields every point's prediction from the other points, so cross-validation costs nothing extra.
class KernelSmoother {
 public:
  /// Two points that are left out together, because they would give each other away.
  using Twins = std::pair<std::uint32_t, std::uint32_t>;

  /// `width` is the kernel's SD.
  void place(const Positions& positions, double width);

  /// `priorWeight` pulls the curve towards 0 where there is little data. It must be positive.
  void fit(std::span<const double> y, std::span<const double> weights, double priorWeight,
           std::span<const Twins> twins);

  [[nodiscard]] const std::vector<double>& heldOut() const { return heldOut_; }
  /// Subtracts `factor` times the fitted curve from each point's value.
  void subtractFrom(std::span<double> y, double factor) const;
  [[nodiscard]] Curve curve(double factor) const;

 private:
  [[nodiscard]] double influence(std::uint32_t a, std::uint32_t b) const;
  void spread(const simd::GridPoints& points);
  void convolve(double priorWeight);
  void leaveOutTwins(const simd::GridPoints& points, std::span<const Twins> twins);

  double origin_ = 0;
  double step_ = 1;
  std::size_t nodeCount_ = 0;
  std::vector<std::int32_t> nodes_;  ///< Each point's grid node to the left.
  std::vector<float> shares_;        ///< How far each point is on the way to the next node, from 0 to 1.
  std::vector<simd::Segment> segments_;
  std::vector<double> binned_;  ///< Each node's sum of weighted values, and its sum of weights.
  std::vector<double> weightOfOthers_;
  std::vector<double> fitted_;
  std::vector<double> heldOut_;
};

}  // namespace preciquant::stats
