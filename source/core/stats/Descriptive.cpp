#include "preciquant/core/stats/Descriptive.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace preciquant::stats {
namespace {

/// Moves the values that pass to the front, with no branch that depends on them. Returns how many those are.
template <class Test>
std::size_t moveToFront(std::span<double> values, const Test& passes) {
  std::size_t count = 0;
  for (double& place : values) {
    const double value = place;
    place = values[count];
    values[count] = value;
    count += passes(value) ? 1 : 0;
  }
  return count;
}

/// As `nth_element`, which on measured values spends most of its time on branches that it mispredicts.
void putInPlace(std::span<double> values, std::size_t rank) {
  constexpr std::size_t few = 6;
  for (auto tries = 2 * std::bit_width(values.size()); tries > 0 && values.size() > few; --tries) {
    const auto [low, high] = std::minmax(values[values.size() / 4], values[values.size() * 3 / 4]);
    const double pivot = std::clamp(values[values.size() / 2], low, high);
    std::size_t below = moveToFront(values, [=](double value) { return value < pivot; });
    if (below == 0) {
      below = moveToFront(values, [=](double value) { return value == pivot; });
      if (rank < below) return;
    }
    values = rank < below ? values.first(below) : values.subspan(below);
    if (rank >= below) rank -= below;
  }
  std::nth_element(values.begin(), values.begin() + rank, values.end());
}

double quantileInPlace(std::span<double> values, double probability) {
  values = values.first(std::partition(values.begin(), values.end(), [](double value) { return !std::isnan(value); }) -
                        values.begin());
  if (values.empty()) return NAN;
  const double position = probability * static_cast<double>(values.size() - 1);
  const auto rank = static_cast<std::size_t>(position);
  putInPlace(values, rank);
  const double share = position - static_cast<double>(rank);
  return share == 0 ? values[rank] : values[rank] + share * (std::ranges::min(values.subspan(rank + 1)) - values[rank]);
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
