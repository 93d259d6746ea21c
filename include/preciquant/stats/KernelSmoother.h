#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "preciquant/stats/Curve.h"

namespace preciquant::stats {

/// Gaussian kernel regression in linear time: the points are spread onto a grid, and the grid is convolved.
/// Each fit also yields every point's prediction from the other points, so cross-validation costs nothing extra.
class KernelSmoother {
 public:
  /// Two points that are left out together, because they would give each other away.
  using Twins = std::pair<std::uint32_t, std::uint32_t>;

  /// A point whose `x` is NaN takes no part, and is predicted as 0. `width` is the kernel's SD.
  void place(std::span<const double> x, double width);

  /// `priorWeight` pulls the curve towards 0 where there is little data. It must be positive.
  void fit(std::span<const double> y, std::span<const double> weights, double priorWeight,
           std::span<const Twins> twins);

  [[nodiscard]] const std::vector<double>& heldOut() const { return heldOut_; }
  /// Subtracts `factor` times the fitted curve from each point's value.
  void subtractFrom(std::span<double> y, double factor) const;
  [[nodiscard]] Curve curve(double factor) const;

 private:
  struct Sums {
    double value = 0;
    double weight = 0;
  };
  struct Place {
    std::uint32_t node;  ///< The grid node to the left.
    float share;         ///< How far it is to the next node, from 0 to 1.
  };

  [[nodiscard]] static double influence(Place a, Place b);
  void convolve();

  double origin_ = 0;
  double step_ = 1;
  std::size_t nodeCount_ = 0;
  std::vector<Place> places_;
  std::vector<Sums> binned_;
  std::vector<Sums> smoothed_;
  std::vector<Sums> ofTwins_;
  std::vector<double> fitted_;
  std::vector<double> heldOut_;
};

}  // namespace preciquant::stats
