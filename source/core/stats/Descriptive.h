#pragma once

#include <span>
#include <vector>

/// Summaries of a sample. All skip NaN, and give NaN where too few values are left.
namespace preciquant::stats {

inline double square(double x) { return x * x; }

double mean(std::span<const double> values);
double variance(std::span<const double> values);
double standardDeviation(std::span<const double> values);
std::size_t countKnown(std::span<const double> values);
double pearson(std::span<const double> x, std::span<const double> y);

/// Interpolates between order statistics, as R does by default.
double quantile(std::vector<double> values, double probability);
double median(std::vector<double> values);
/// Reorders the values, and so allocates nothing.
double medianInPlace(std::span<double> values);

/// The median absolute deviation from the median, scaled to estimate a normal SD.
double robustSd(std::vector<double> values);

struct WeightedValue {
  double value;
  double weight;

  friend bool operator<(const WeightedValue& a, const WeightedValue& b) {
    return a.value < b.value || (a.value == b.value && a.weight < b.weight);
  }
};

/// The value at which half of the weight is reached. The input is sorted, and has no NaN.
double weightedMedianOfSorted(std::span<const WeightedValue> sorted);

inline constexpr double usualStudentFreedom = 4;

/// The weight of a residual in a fit with Student-t errors. `squaredScore` is (residual / SD)^2.
inline double studentWeight(double squaredScore, double degreesOfFreedom = usualStudentFreedom) {
  return (degreesOfFreedom + 1) / (degreesOfFreedom + squaredScore);
}

/// Near 1 up to 1, and then falling fast. What is within chance counts alike, which keeps a mean efficient.
inline double flatTop(double x) { return 1 / (1 + square(x * x)); }

/// The quantile at the normal score `z` of a sample variance over the true one, by Wilson and Hilferty.
double chanceSpread(double z, double freedom);

}  // namespace preciquant::stats
