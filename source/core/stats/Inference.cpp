#include "preciquant/core/stats/Inference.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"

namespace preciquant::stats {
namespace {

double inverseTrigamma(double target) {
  constexpr int halvings = 64;
  double low = -20;  // Bisection of the logarithm, over all that doubles can tell apart.
  double high = 40;
  for (int step = 0; step < halvings; ++step) {
    const double middle = (low + high) / 2;
    (trigamma(std::exp(middle)) > target ? low : high) = middle;
  }
  return std::exp(low);
}

}  // namespace

double OneWay::pValue() const {
  return fisherTailP(betweenSquares / betweenFreedom / (withinSquares / withinFreedom), betweenFreedom, withinFreedom);
}

OneWay oneWay(std::span<const double> values, std::span<const std::uint32_t> groups) {
  std::map<std::uint32_t, std::vector<double>> byGroup;
  std::vector<double> all;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i]) && groups[i] != std::numeric_limits<std::uint32_t>::max())
      byGroup[groups[i]].push_back(all.emplace_back(values[i]));
  }
  const double centre = mean(all);
  OneWay result{0, static_cast<double>(byGroup.size()) - 1, 0, static_cast<double>(all.size() - byGroup.size())};
  for (const auto& [group, own] : byGroup) {
    const double ownCentre = mean(own);
    result.betweenSquares += static_cast<double>(own.size()) * square(ownCentre - centre);
    for (const double value : own) result.withinSquares += square(value - ownCentre);
  }
  return result;
}

std::vector<double> adjustForFalseDiscoveries(std::span<const double> pValues) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < pValues.size(); ++i) {
    if (!std::isnan(pValues[i])) order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](std::size_t i) { return pValues[i]; });
  std::vector<double> adjusted(pValues.size(), NAN);
  double lowest = 1;
  for (std::size_t rank = order.size(); rank > 0; --rank) {
    lowest = std::min(lowest, pValues[order[rank - 1]] * static_cast<double>(order.size()) / static_cast<double>(rank));
    adjusted[order[rank - 1]] = lowest;
  }
  return adjusted;
}

VariancePrior VariancePrior::fit(std::span<const double> variances, std::span<const double> degreesOfFreedom) {
  constexpr double limmaFloor = 1e-5;
  const double floor = limmaFloor * median({variances.begin(), variances.end()});
  std::vector<double> known;
  std::vector<double> logs;
  std::vector<double> chanceScatter;
  for (std::size_t i = 0; i < variances.size(); ++i) {
    const double half = degreesOfFreedom[i] / 2;
    if (std::isnan(variances[i]) || !(half > 0)) continue;
    known.push_back(std::max(variances[i], floor));
    logs.push_back(std::log(known.back()) - digamma(half) + std::log(half));
    chanceScatter.push_back(trigamma(half));
  }
  const double excess = stats::variance(logs) - mean(chanceScatter);
  if (std::isnan(excess)) return {};
  if (excess <= 0) return {mean(known), std::numeric_limits<double>::infinity()};
  const double half = inverseTrigamma(excess);
  return {std::exp(mean(logs) + digamma(half) - std::log(half)), 2 * half};
}

double VariancePrior::moderate(double ownVariance, double ownFreedom) const {
  if (std::isinf(degreesOfFreedom)) return variance;
  return (degreesOfFreedom * variance + ownFreedom * ownVariance) / (degreesOfFreedom + ownFreedom);
}

}  // namespace preciquant::stats
