#include <algorithm>
#include <cmath>
#include <tuple>

#include "Checks.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::quality {
namespace {

/// Takes out the first batch factor that has all conditions in each of its levels.
AbundanceMatrix withoutBatches(AbundanceMatrix profiles, const AssayTable& assays, const Levels& conditions) {
  for (const std::string& factor : batchFactors(assays)) {
    const Levels batches = assays.levels(factor);
    const Buckets members(batches.names.size(), batches.ofAssay);
    const auto isComplete = [&](std::uint32_t b) {
      std::vector<std::uint32_t> own;
      for (const AssayIndex a : members[b]) own.push_back(conditions.ofAssay[a]);
      sortUnique(own);
      return own.size() >= conditions.names.size();
    };
    if (members.size() < 2 || !std::ranges::all_of(indices(members.size()), isComplete)) continue;
    for (auto row : profiles.rowwise()) {
      for (std::size_t b = 0; b < members.size(); ++b) {
        const Eigen::RowVectorXd values = row(members[b]);
        row(members[b]).array() -= stats::mean({values.data(), members[b].size()});
      }
    }
    break;
  }
  return profiles;
}

/// Each protein's SD, from the closer pairs of replicates, which a wrong label does not touch.
Eigen::ArrayXd scatterOf(const AbundanceMatrix& profiles, const Buckets& members) {
  constexpr double lowerQuartileOfPairs = 0.45;  // In SDs.
  Eigen::ArrayXd scatter = Eigen::ArrayXd::Constant(profiles.rows(), missing);
  std::vector<double> gaps;
  for (Eigen::Index row = 0; row < profiles.rows(); ++row) {
    gaps.clear();
    for (std::size_t c = 0; c < members.size(); ++c) {
      const auto own = members[c];
      for (std::size_t k = own.size() == 2 ? 1 : 0; k < own.size() && own.size() > 1; ++k)
        gaps.push_back(std::abs(profiles(row, own[k]) - profiles(row, own[(k + 1) % own.size()])));
    }
    std::erase_if(gaps, isMissing);
    if (gaps.empty()) continue;
    std::ranges::nth_element(gaps, gaps.begin() + std::ssize(gaps) / 4);
    scatter(row) = gaps[gaps.size() / 4] / lowerQuartileOfPairs;
  }
  return ((scatter.square() + stats::square(stats::median({scatter.begin(), scatter.end()}))) / 2).sqrt().max(0.01);
}

/// A condition's typical profile, from its samples other than one.
struct Centre {
  Eigen::ArrayXd median;
  Eigen::ArrayXd spread;

  static Centre of(const AbundanceMatrix& profiles, std::span<const AssayIndex> members, AssayIndex without) {
    Centre centre{Eigen::ArrayXd(profiles.rows()), Eigen::ArrayXd(profiles.rows())};
    std::vector<double> values;
    for (Eigen::Index row = 0; row < profiles.rows(); ++row) {
      values.clear();
      for (const AssayIndex a : members) {
        if (a != without && !isMissing(profiles(row, a))) values.push_back(profiles(row, a));
      }
      const double median = centre.median(row) = values.size() < 2 ? missing : stats::medianInPlace(values);
      for (double& value : values) value = std::abs(value - median);
      centre.spread(row) = stats::medianInPlace(values);
    }
    return centre;
  }
};

/// Where a sample lies between its own condition (0) and another (1), by the proteins that tell those apart best. It
/// had no part in choosing them, so where they differ only by chance it lies near the middle.
double placeOf(const Eigen::ArrayXd& sample, const Centre& own, const Centre& other, const Eigen::ArrayXd& scatter) {
  constexpr double clearlyApart = 3.5;
  constexpr std::size_t leastMarkers = 4;
  constexpr std::size_t mostMarkers = 20;
  std::vector<std::pair<double, double>> markers;
  for (Eigen::Index row = 0; row < sample.size(); ++row) {
    const double difference = other.median(row) - own.median(row);
    const double distance = std::abs(difference) / std::max({scatter(row), own.spread(row), other.spread(row)});
    if (distance > clearlyApart && !isMissing(sample(row) + scatter(row)))
      markers.emplace_back(-distance, (sample(row) - own.median(row)) / difference);
  }
  std::ranges::sort(markers);
  std::vector<double> places;
  for (std::size_t k = 0; k < std::min(markers.size(), mostMarkers); ++k) places.push_back(markers[k].second);
  return places.size() < leastMarkers ? missing : stats::median(places);
}

}  // namespace

void findSwaps(const AbundanceMatrix& profiles, const AssayTable& assays, const Levels& conditions, Summary& summary) {
  constexpr std::size_t oneChangesNothing = 20;
  const AbundanceMatrix adjusted = withoutBatches(profiles, assays, conditions);
  const Buckets members(conditions.names.size(), conditions.ofAssay);
  const Eigen::ArrayXd scatter = scatterOf(adjusted, members);
  std::vector<Centre> centres(members.size());
  parallelFor(members.size(), [&](std::size_t c) { centres[c] = Centre::of(adjusted, members[c], noIndex); });

  std::vector<std::uint32_t> likelier(assays.size(), noIndex);
  parallelFor(members.items().size(), [&](std::size_t k) {
    const AssayIndex a = members.items()[k];
    const std::uint32_t c = conditions.ofAssay[a];
    const Centre own = members[c].size() > oneChangesNothing ? centres[c] : Centre::of(adjusted, members[c], a);
    double nearest = 0.25;
    for (std::uint32_t other = 0; other < members.size(); ++other) {
      const double place = other == c ? missing : placeOf(adjusted.col(a), own, centres[other], scatter);
      const double off = place > 1 ? (place - 1) / 2 : 1 - place;
      if (off < nearest) std::tie(nearest, likelier[a]) = std::pair(off, other);
    }
  });
  for (std::size_t a = 0; a < likelier.size(); ++a) {
    if (likelier[a] == noIndex) continue;
    summary.flag(assays.assays[a].name, "swapped",
                 "is labelled " + inQuotes(conditions.names[conditions.ofAssay[a]]) +
                     ", but lies with the samples of " + inQuotes(conditions.names[likelier[a]]) +
                     ". Were its label or its file swapped?");
  }
}

}  // namespace preciquant::quality
