#include <algorithm>
#include <cmath>

#include "Checks.h"
#include "SampleProfiles.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::quality {
namespace {

constexpr std::size_t leastValues = 5;

double distanceOf(const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
  const Eigen::VectorXd differences = a - b;
  return stats::countKnown({differences.data(), static_cast<std::size_t>(differences.size())}) < leastValues
             ? missing
             : stats::robustSd({differences.begin(), differences.end()});
}

/// The same data has the same signature, so only near neighbours by signature are compared.
void findDuplicates(const AbundanceMatrix& profiles, const AssayTable& assays, Summary& summary) {
  constexpr std::size_t neighbours = 3;
  constexpr double noReplicateIsCloser = 0.003;  // log2
  constexpr Eigen::Index enoughRows = 400;
  const Eigen::MatrixXd some = profiles(Eigen::seq(0, Eigen::last, profiles.rows() / enoughRows + 1), Eigen::all);
  std::vector<double> signatures;
  for (const auto& column : some.colwise()) signatures.push_back(column.array().isNaN().select(1, column).sum());
  const std::vector<AssayIndex> order = orderBy(signatures.size(), [&](AssayIndex a) { return signatures[a]; });
  std::vector<double> distances(order.size() * neighbours, missing);
  parallelFor(order.size(), [&](std::size_t k) {
    for (std::size_t step = 1; step <= neighbours && k + step < order.size(); ++step)
      distances[k * neighbours + step - 1] = distanceOf(some.col(order[k]), some.col(order[k + step]));
  });
  const double limit = std::min(noReplicateIsCloser, 0.1 * stats::quantile(distances, 0.75));
  for (std::size_t k = 0; k < distances.size(); ++k) {
    if (!(distances[k] < limit) || limit < 1e-6) continue;
    const auto [first, second] = std::minmax(order[k / neighbours], order[k / neighbours + k % neighbours + 1]);
    summary.flag(assays.assays[second].name, "duplicate",
                 "has the same data as " + inQuotes(assays.assays[first].name) + ". Was one file given twice?");
  }
}

AbundanceMatrix mediansOf(const AbundanceMatrix& profiles, const Buckets& members) {
  AbundanceMatrix medians(profiles.rows(), members.size());
  parallelBlocks(profiles.rows(), 64, [&](std::size_t begin, std::size_t end) {
    std::vector<double> values;
    for (std::size_t row = begin; row < end; ++row) {
      for (std::size_t c = 0; c < members.size(); ++c) {
        values.clear();
        for (const AssayIndex a : members[c]) values.push_back(profiles(row, a));
        medians(row, c) = stats::medianInPlace(values);
      }
    }
  });
  return medians;
}

/// By the distance to the nearest of a few replicates, so that a small group's outlier does not blame the others.
void findOutliers(const AbundanceMatrix& profiles, const AssayTable& assays, const Buckets& members, Summary& summary) {
  constexpr std::size_t mostPartners = 3;
  std::vector<double> scatter(assays.size(), missing);
  for (std::size_t c = 0; c < members.size(); ++c) {
    const auto own = members[c];
    parallelFor(own.size() < 3 ? 0 : own.size(), [&](std::size_t k) {
      for (std::size_t step = 1; step <= mostPartners && step < own.size(); ++step) {
        const std::size_t other = (step % 2 == 0 ? k + own.size() - step / 2 : k + (step + 1) / 2) % own.size();
        scatter[own[k]] = std::fmin(scatter[own[k]], distanceOf(profiles.col(own[k]), profiles.col(own[other])));
      }
    });
  }
  const double typical = stats::median(scatter);
  for (std::size_t a = 0; a < scatter.size() && typical > 0.01; ++a) {
    if (scatter[a] > 2 * typical)
      summary.flag(assays.assays[a].name, "outlier",
                   "differs from its replicates " + formatNumber(scatter[a] / typical, 2) +
                       " times as much as the typical sample does.");
  }
}

void checkBalance(const AbundanceMatrix& profiles, const Levels& conditions, const Buckets& members, Summary& summary) {
  constexpr double clearChange = 0.5;
  constexpr double enoughProteins = 30;
  const AbundanceMatrix medians = mediansOf(profiles, members);
  for (std::size_t c = 1; c < members.size(); ++c) {
    const Eigen::ArrayXd changes = medians.col(c) - medians.col(0);
    const auto known = static_cast<double>((!changes.isNaN()).count());
    const double excess =
        static_cast<double>((changes > clearChange).count() - (changes < -clearChange).count()) / known;
    if (known < enoughProteins || std::abs(excess) < 0.2 + 2 / std::sqrt(known)) continue;
    summary.flag("", "one_way",
                 "Far more proteins " + std::string(excess > 0 ? "rise than fall" : "fall than rise") + " from " +
                     inQuotes(conditions.names[0]) + " to " + inQuotes(conditions.names[c]) + ": the excess is " +
                     formatPercent(std::abs(excess)) +
                     " of all. Normalisation takes most proteins to be unchanged, so check that some known ones are.");
    return;
  }
}

}  // namespace

void checkSamples(AbundanceMatrix profiles, const AssayTable& assays, const Levels& conditions, Summary& summary) {
  if (profiles.rows() == 0 || assays.size() < 3) return;
  centreAssays(profiles);
  findDuplicates(profiles, assays, summary);

  std::vector<std::string> names;
  const std::vector<ChannelRole> roles = channelRoles(assays);
  for (std::size_t a = 0; a < assays.size(); ++a) {
    const std::string name = conditions.ofAssay[a] == noIndex || roles[a] != ChannelRole::Sample
                                 ? ""
                                 : conditions.names[conditions.ofAssay[a]];
    names.push_back(namesNoSample(name) ? "" : name);
  }
  const Levels compared = Levels::of(names);
  const Buckets members(compared.names.size(), compared.ofAssay);
  if (members.size() == members.items().size())
    return findOutliers(profiles, assays, Buckets(1, std::vector<std::uint32_t>(assays.size())), summary);
  findOutliers(profiles, assays, members, summary);
  constexpr std::size_t mostConditions = 24;
  if (members.size() < 2 || members.size() > mostConditions) return;
  checkBalance(profiles, compared, members, summary);
  checkTechnicalFactors(profiles, assays, compared, summary);
  findSwaps(profiles, assays, compared, summary);
}

void checkPValues(std::span<const double> pValues, const std::string& test, Summary& summary) {
  const auto count = static_cast<double>(stats::countKnown(pValues));
  if (count >= 100 &&
      static_cast<double>(std::ranges::count_if(pValues, [](double p) { return p > 0.8; })) > 0.3 * count)
    summary.flag("", "p_values",
                 "Over 30% of the p-values of " + test +
                     " are above 0.8, where 20% are expected. A factor may be missing from the model.");
}

}  // namespace preciquant::quality
