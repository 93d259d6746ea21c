#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace preciquant::stats {

/// A one-way analysis of variance. For two groups, it is Student's t-test.
struct OneWay {
  double betweenSquares = 0;
  double betweenFreedom = 0;
  double withinSquares = 0;
  double withinFreedom = 0;

  [[nodiscard]] double pValue() const;
};

/// Skips NaN, and values whose group is the largest 32-bit number.
OneWay oneWay(std::span<const double> values, std::span<const std::uint32_t> groups);

/// Benjamini and Hochberg's adjusted p-values. NaN stays NaN, and is not counted as a test.
std::vector<double> adjustForFalseDiscoveries(std::span<const double> pValues);

/// The distribution that many variances are drawn from (Smyth 2004, doi:10.2202/1544-6115.1027), as limma fits it.
struct VariancePrior {
  double variance = 0;
  double degreesOfFreedom = 0;  ///< Infinite where the variances differ no more than by chance.

  /// Skips NaN.
  static VariancePrior fit(std::span<const double> variances, std::span<const double> degreesOfFreedom);
  [[nodiscard]] double moderate(double ownVariance, double ownFreedom) const;
};

}  // namespace preciquant::stats
