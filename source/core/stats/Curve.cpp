#include "preciquant/core/stats/Curve.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::stats {

namespace {

/// The position lies within the nodes.
std::size_t firstNodeAfter(const std::vector<double>& x, double position) {
  constexpr std::size_t few = 16;  // Counting them has no branch to mispredict.
  if (x.size() <= few) {
    std::size_t count = 0;
    for (const double node : x) count += node <= position ? 1 : 0;
    return count;
  }
  // Most longer curves have evenly spaced nodes, which need no search.
  const double guess = (position - x.front()) / (x.back() - x.front()) * static_cast<double>(x.size() - 1);
  const std::size_t right = guess < static_cast<double>(x.size() - 1) ? static_cast<std::size_t>(guess) + 1 : 1;
  return position >= x[right - 1] && position < x[right] ? right : std::ranges::upper_bound(x, position) - x.begin();
}

}  // namespace

double Curve::operator()(double position) const {
  if (x.empty() || std::isnan(position)) return 0;
  if (position <= x.front()) return y.front();
  if (position >= x.back()) return y.back();
  const std::size_t right = firstNodeAfter(x, position);
  return y[right - 1] + (y[right] - y[right - 1]) * (position - x[right - 1]) / (x[right] - x[right - 1]);
}

void Curve::add(double position, double value) {
  x.push_back(position);
  y.push_back(value);
}

Curve& Curve::operator+=(const Curve& other) {
  for (std::size_t node = 0; node < x.size(); ++node) y[node] += other(x[node]);
  return *this;
}

Curve Curve::flat(double low, double high, std::size_t nodes) {
  Curve curve;
  for (std::size_t node = 0; node < nodes; ++node)
    curve.add(std::lerp(low, high, static_cast<double>(node) / static_cast<double>(nodes - 1)), 0);
  return curve;
}

Curve binnedMedians(std::span<const double> x, std::span<const double> y, std::size_t leastPerBin,
                    std::size_t mostBins) {
  std::vector<std::pair<double, double>> points;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!std::isnan(x[i]) && !std::isnan(y[i])) points.emplace_back(x[i], y[i]);
  }
  Curve curve;
  if (points.empty()) return curve;
  std::ranges::sort(points);
  const std::size_t bins = std::clamp<std::size_t>(points.size() / leastPerBin, 1, mostBins);
  std::vector<double> values;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const std::size_t begin = bin * points.size() / bins;
    const std::size_t end = (bin + 1) * points.size() / bins;
    values.clear();
    for (std::size_t i = begin; i < end; ++i) values.push_back(points[i].second);
    const double centre = (points[(begin + end - 1) / 2].first + points[(begin + end) / 2].first) / 2;
    if (curve.empty() || centre > curve.x.back()) curve.add(centre, medianInPlace(values));
  }
  return curve;
}

Curve varianceTrend(std::span<const double> levels, std::span<const double> variances,
                    std::span<const double> degreesOfFreedom) {
  constexpr double smallest = 1e-6;
  std::vector<double> unbiased(variances.size(), NAN);
  for (std::size_t i = 0; i < variances.size(); ++i) {
    if (!(degreesOfFreedom[i] > 0)) continue;
    unbiased[i] = variances[i] / chanceSpread(0, std::max(1.0, degreesOfFreedom[i]));
  }
  constexpr std::size_t leastPerBin = 100;
  constexpr std::size_t mostBins = 16;
  Curve trend = binnedMedians(levels, unbiased, leastPerBin, mostBins);
  if (trend.empty()) trend.add(0, 1);
  for (double& value : trend.y) value = std::max(value, smallest);
  return trend;
}

}  // namespace preciquant::stats
