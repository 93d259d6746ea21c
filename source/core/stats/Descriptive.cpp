#include "preciquant/core/stats/Descriptive.h"

#include <algorithm>
#include <cmath>

namespace preciquant::stats {
namespace {

double quantileInPlace(std::span<double> values, double probability) {
  const auto end = std::partition(values.begin(), values.end(), [](double value) { return !std::isnan(value); });
  if (end == values.begin()) return NAN;
  const double position = probability * static_cast<double>(end - values.begin() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::nth_element(values.begin(), below, end);
  const double share = position - std::floor(position);
  return share == 0 ? *below : *below + share * (*std::min_element(below + 1, end) - *below);
}

}  // namespace

std::size_t countKnown(std::span<const double> values) {
  return std::count_if(values.begin(), values.end(), [](double value) { return !std::isnan(value); });
}

double mean(std::span<const double> values) {
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    sum += value;
    ++count;
  }
  return count > 0 ? sum / count : NAN;
}

double variance(std::span<const double> values) {
  const double centre = mean(values);
  double sum = 0;
  double count = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    sum += square(value - centre);
    ++count;
  }
  return count > 1 ? sum / (count - 1) : NAN;
}

double standardDeviation(std::span<const double> values) { return std::sqrt(variance(values)); }

double pearson(std::span<const double> x, std::span<const double> y) {
  std::vector<double> a;
  std::vector<double> b;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (std::isnan(x[i]) || std::isnan(y[i])) continue;
    a.push_back(x[i]);
    b.push_back(y[i]);
  }
  const double meanA = mean(a);
  const double meanB = mean(b);
  double product = 0;
  for (std::size_t i = 0; i < a.size(); ++i) product += (a[i] - meanA) * (b[i] - meanB);
  const double scale = std::sqrt(variance(a) * variance(b)) * (static_cast<double>(a.size()) - 1);
  return scale > 0 ? product / scale : NAN;
}

double quantile(std::vector<double> values, double probability) { return quantileInPlace(values, probability); }

double median(std::vector<double> values) { return quantileInPlace(values, 0.5); }

double medianInPlace(std::span<double> values) { return quantileInPlace(values, 0.5); }

double robustSd(std::vector<double> values) {
  constexpr double normalMadToSd = 1.482602218505602;
  const double centre = medianInPlace(values);
  for (double& value : values) value = std::abs(value - centre);
  return normalMadToSd * medianInPlace(values);
}

double weightedMedianOfSorted(std::span<const WeightedValue> sorted) {
  double total = 0;
  for (const WeightedValue& entry : sorted) total += entry.weight;
  const double slack = 1e-12 * total;  // So that equal weights give the plain median in spite of rounding.
  double reached = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    reached += sorted[i].weight;
    if (reached > total / 2 + slack || i + 1 == sorted.size()) return sorted[i].value;
    if (reached >= total / 2 - slack) return (sorted[i].value + sorted[i + 1].value) / 2;
  }
  return NAN;
}

double chanceSpread(double z, double freedom) {
  const double variance = 2 / (9 * freedom);
  const double root = 1 - variance + z * std::sqrt(variance);
  return root * root * root;
}

}  // namespace preciquant::stats
