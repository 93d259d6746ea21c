#include "PartSums.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "preciquant/core/base/DisjointSets.h"

namespace preciquant::exports {
namespace {

/// Whether each run is in the largest set that shared parts connect.
std::vector<bool> comparableRuns(std::span<const PartValue> values, std::size_t runs, std::size_t parts) {
  DisjointSets sets(runs + parts);
  for (const PartValue& own : values) {
    if (own.value > 0) sets.unite(own.run, toIndex(runs + own.part));
  }
  std::vector<std::pair<std::size_t, double>> sizes(runs + parts);
  for (std::uint32_t run = 0; run < runs; ++run) ++sizes[sets.find(run)].first;
  for (const PartValue& own : values) sizes[sets.find(own.run)].second += own.value;
  const auto largest = toIndex(std::ranges::max_element(sizes) - sizes.begin());
  std::vector<bool> isComparable(runs);
  for (std::uint32_t run = 0; run < runs; ++run) isComparable[run] = sets.find(run) == largest;
  return isComparable;
}

}  // namespace

std::vector<double> completeSums(std::span<const PartValue> values, std::size_t runs, std::size_t parts,
                                 double leastShare) {
  std::vector<double> ofRun(runs);
  for (const PartValue& own : values) ofRun[own.run] += own.value;
  if (values.size() == runs * parts) return ofRun;

  const std::vector<bool> isComparable = comparableRuns(values, runs, parts);
  std::vector<double> ofPart(parts);
  std::vector<std::size_t> counts(runs);
  for (const PartValue& own : values) {
    if (isComparable[own.run]) ofPart[own.part] += own.value;
    ++counts[own.run];
  }

  // Iterative proportional fitting of value = sum x share (Deming and Stephan 1940).
  constexpr int mostRounds = 500;
  std::vector<double> sums = ofRun;
  std::vector<double> covered(runs);
  std::vector<double> shares(parts);
  double change = 1;
  for (int round = 0; round < mostRounds && change > 1e-11; ++round) {
    std::ranges::fill(shares, 0);
    for (const PartValue& own : values) shares[own.part] += isComparable[own.run] ? sums[own.run] : 0;
    for (std::size_t p = 0; p < parts; ++p) shares[p] = ofPart[p] > 0 ? ofPart[p] / shares[p] : 0;
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    std::ranges::fill(covered, 0);
    for (const PartValue& own : values) covered[own.run] += shares[own.part] / total;
    change = 0;
    for (std::size_t r = 0; r < runs; ++r) {
      if (!isComparable[r] || !(covered[r] > 0) || counts[r] == parts) continue;
      change = std::fmax(change, std::abs(ofRun[r] / covered[r] / sums[r] - 1));
      sums[r] = ofRun[r] / covered[r];
    }
  }
  for (std::size_t r = 0; r < runs; ++r) {
    if (!isComparable[r] || !(covered[r] > leastShare)) sums[r] = missing;
  }
  return sums;
}

}  // namespace preciquant::exports
