#include "preciquant/methods/proteoprofile/Clustering.h"

#include <optional>

#include "FractionLinker.h"
#include "preciquant/core/base/Error.h"

namespace preciquant::proteoprofile {
namespace {

/// Gives the clusters their ids, and sorts them by fraction and m/z. Empty ones are removed.
void nameAndSort(const FeatureSet& set, const Layout& layout, Clustering& result) {
  const Measurements& all = set.features;
  const auto rank = [&](MeasurementIndex f) {
    return std::tuple(isMissing(all.intensity[f]) ? 0 : -all.intensity[f],
                      std::string_view(set.columns[all.column[f]].run));
  };
  std::vector<MeasurementIndex> strongest(result.clusters.size(), noIndex);
  for (MeasurementIndex f = 0; f < all.size(); ++f) {
    MeasurementIndex& best = strongest[result.clusterOfFeature[f]];
    if (best == noIndex || rank(f) < rank(best)) best = f;
  }
  std::vector<std::tuple<int, double, double, std::uint64_t, IonIndex>> order;
  for (IonIndex c = 0; c < strongest.size(); ++c) {
    const MeasurementIndex f = strongest[c];
    if (f == noIndex) continue;
    const std::uint64_t id = stableHash(set.columns[all.column[f]].run + '/' + std::to_string(all.featureId[f]));
    order.emplace_back(layout.fractionOfColumn[all.column[f]], all.mz[f], all.rt[f], id, c);
  }
  std::ranges::sort(order);
  std::vector<Cluster> sorted;
  std::vector<IonIndex>& newIndex = strongest;
  for (const auto& [fraction, mz, rt, id, old] : order) {
    newIndex[old] = toIndex(sorted.size());
    sorted.push_back({id, result.clusters[old].peptide});
  }
  result.clusters = std::move(sorted);
  for (IonIndex& cluster : result.clusterOfFeature) cluster = newIndex[cluster];
}

std::optional<FeatureSet> withVoltagesInCharges(const FeatureSet& set, const ClusteringOptions& options,
                                                Summary& summary) {
  std::vector<float> voltages = set.features.voltage;
  sortUnique(voltages);
  if (voltages.size() < 2) return std::nullopt;
  if (voltages.size() * chargesPerVoltage > mostCharge + 1 || options.method == Method::Classic)
    throw IncompatibleInput("The features have " + std::to_string(voltages.size()) +
                            " FAIMS voltages. Only -method adaptive keeps them apart, and at most 8. Give each voltage "
                            "to a call of its own.");
  summary.read("FAIMS voltages (linked apart)", voltages.size());
  FeatureSet marked = set;
  for (std::size_t f = 0; f < marked.features.size(); ++f) {
    const auto number = std::ranges::lower_bound(voltages, set.features.voltage[f]) - voltages.begin();
    marked.features.charge[f] =
        static_cast<std::int8_t>(std::abs(set.features.charge[f]) % chargesPerVoltage + number * chargesPerVoltage);
  }
  return marked;
}

void reportLinks(const FeatureSet& set, Clustering& result) {
  std::vector<std::uint32_t> sizes(result.clusters.size());
  for (const IonIndex cluster : result.clusterOfFeature) ++sizes[cluster];
  std::vector<std::string> isolated;
  for (std::size_t run = 0; run < set.columns.size(); ++run) {
    const auto own = std::span(result.clusterOfFeature).subspan(set.first[run], set.first[run + 1] - set.first[run]);
    const auto linked = std::ranges::count_if(own, [&](IonIndex cluster) { return sizes[cluster] > 1; });
    constexpr int chanceLevel = 50;  // One feature in 50 can find a partner by chance.
    if (!own.empty() && linked * chanceLevel < std::ssize(own)) isolated.push_back(set.columns[run].path);
  }
  if (!isolated.empty()) {
    result.summary.warn("These maps share next to nothing with the others of their fraction: " + listed(isolated) +
                        ".");
  }
  result.summary.result("clusters of two features or more",
                        std::to_string(sizes.size() - std::ranges::count(sizes, 1U)));
}

}  // namespace

void ClusteringOptions::validate() const {
  requireOption(rtTolerance >= 0, "rt_tolerance", "must not be negative.");
  requireOption(mzTolerance >= 0, "mz_tolerance", "must not be negative.");
  requireOption(firstPassRtFactor >= 1, "first_pass_rt_factor", "must be at least 1.");
  requireOption(firstPassMzFactor >= 1, "first_pass_mz_factor", "must be at least 1.");
  requireOption(gridSize >= 1 && gridSize <= 30, "grid_size", "must be from 1 to 30.");
  requireOption(maxTransferQValue >= 0 && maxTransferQValue <= 1, "max_transfer_q_value", "must be between 0 and 1.");
}

stats::Curve flatShift(const FractionJob& job, std::size_t run, std::size_t nodes) {
  const auto [low, high] =
      std::ranges::minmax(std::span(job.set.features.rt).subspan(job.begin(run), job.end(run) - job.begin(run)));
  return stats::Curve::flat(low, std::max(high, low + 1), nodes);
}

void keepElutionOrder(stats::Curve& shift) {
  constexpr double leastSlope = 0.01;
  std::vector<double> raised = shift.y;
  std::vector<double> lowered = shift.y;
  const auto mostFall = [&](std::size_t k) { return (1 - leastSlope) * (shift.x[k] - shift.x[k - 1]); };
  for (std::size_t k = 1; k < raised.size(); ++k) raised[k] = std::max(raised[k], raised[k - 1] - mostFall(k));
  for (std::size_t k = lowered.size(); k-- > 1;) lowered[k - 1] = std::min(lowered[k - 1], lowered[k] + mostFall(k));
  for (std::size_t k = 0; k < raised.size(); ++k) shift.y[k] = (raised[k] + lowered[k]) / 2;
}

Clustering clusterFeatures(const FeatureSet& features, std::span<const PeptideIndex> peptides, const Layout& layout,
                           const IdentificationFilter& filter, const ClusteringOptions& options,
                           const Progress& progress) {
  options.validate();
  Clustering result;
  result.clusterOfFeature.assign(features.features.size(), noIndex);
  result.transferQValue.assign(features.features.size(), NAN);
  result.alignments.resize(features.columns.size());
  const std::optional<FeatureSet> marked = withVoltagesInCharges(features, options, result.summary);

  const auto sizeOf = [&](ColumnIndex run) { return std::int64_t{features.first[run + 1]} - features.first[run]; };
  std::vector<std::vector<ColumnIndex>> fractions = layout.fractions();
  for (std::size_t f = 0; f < fractions.size(); ++f) {
    std::vector<ColumnIndex>& runs = fractions[f];
    std::erase_if(runs, [&](ColumnIndex run) { return sizeOf(run) == 0; });
    if (runs.empty()) continue;
    std::ranges::sort(runs, {}, [&](ColumnIndex run) {
      return std::pair(-sizeOf(run), std::string_view(features.columns[run].run));
    });
    const FractionJob job{marked ? *marked : features,          peptides, filter, options, runs, result,
                          partOf(progress, f, fractions.size())};
    if (options.method == Method::Classic) {
      linkClassically(job);
    } else {
      linkAdaptively(job);
    }
  }
  for (IonIndex& cluster : result.clusterOfFeature) {
    if (cluster != noIndex) continue;
    cluster = toIndex(result.clusters.size());
    result.clusters.emplace_back();
  }
  nameAndSort(features, layout, result);
  reportLinks(features, result);
  return result;
}

}  // namespace preciquant::proteoprofile
