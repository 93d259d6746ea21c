#pragma once

#include <span>
#include <vector>

namespace preciquant::stats {

/// A piecewise linear function that is constant beyond its ends.
struct Curve {
  std::vector<double> x;  ///< Ascending.
  std::vector<double> y;

  /// 0 for an empty curve, and for NaN.
  [[nodiscard]] double operator()(double position) const;
  [[nodiscard]] bool empty() const { return x.empty(); }
  void add(double position, double value);
  /// Adds the other's values at this curve's own nodes.
  Curve& operator+=(const Curve& other);

  /// Zero, on equally spaced nodes.
  static Curve flat(double low, double high, std::size_t nodes);
};

/// Medians of `y` in bins of `x` with equal counts, joined by lines. Pairs with a NaN are skipped.
Curve binnedMedians(std::span<const double> x, std::span<const double> y, std::size_t leastPerBin,
                    std::size_t mostBins);

/// The variance that is typical of each level, from variance estimates with few degrees of freedom each.
/// Medians make it robust. It never falls to zero, so that noise-free data gets finite weights.
Curve varianceTrend(std::span<const double> levels, std::span<const double> variances,
                    std::span<const double> degreesOfFreedom);

}  // namespace preciquant::stats
