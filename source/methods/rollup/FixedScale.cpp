#include <map>
#include <set>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/rollup/ProteinRollup.h"

namespace preciquant::rollup {

/// Proteins from ions whose shares are known, one assay at a time.

namespace {

struct KnownIon {
  const IonReference::Share* share;
  std::uint32_t row;
};

struct KnownProtein {
  std::set<std::string> sequences;
  std::vector<KnownIon> measured;
};

/// Each ion says what the protein is. These are their median, or their mean with Student-t weights.
double proteinLevel(const PeptideMatrix& peptides, std::span<const KnownIon> ions, Eigen::Index assay,
                    ProteinMethod method) {
  std::vector<stats::WeightedValue> levels;
  for (const auto& [share, row] : ions) {
    const double level = std::log2(peptides.values(row, assay)) - share->log2;
    if (!isMissing(level)) levels.push_back({level, method == ProteinMethod::RobustFit ? 1 / share->variance : 1});
  }
  if (levels.empty()) return missing;
  std::sort(levels.begin(), levels.end());
  double centre = stats::weightedMedianOfSorted(levels);
  constexpr int reweightings = 6;
  for (int round = 0; round < reweightings && method == ProteinMethod::RobustFit; ++round) {
    double sum = 0;
    double total = 0;
    for (const auto& [level, precision] : levels) {
      const double weight = precision * stats::studentWeight(stats::square(level - centre) * precision);
      sum += weight * level;
      total += weight;
    }
    centre = sum / total;
  }
  return centre;
}

}  // namespace

RollupResult rollUpByShares(const PeptideMatrix& peptides, std::span<const IonReference::Share> shares,
                            const std::vector<std::string>& assays, const RollupOptions& options) {
  options.validate();
  std::map<std::string_view, KnownProtein> proteins;
  std::map<std::pair<std::string_view, int>, const IonReference::Share*> shareOfIon;
  for (const IonReference::Share& share : shares) {
    if (!options.keepsOxidised && isOxidisedOrDeamidated(share.sequence)) continue;
    proteins[share.protein].sequences.insert(unmodified(share.sequence));
    shareOfIon[{share.sequence, share.charge}] = &share;
  }
  RollupResult result;
  std::set<GroupIndex> groups;
  std::set<GroupIndex> knownGroups;
  for (std::uint32_t row = 0; row < peptides.rows.size(); ++row) {
    const PeptideRow& ion = peptides.rows[row];
    if (peptides.values.row(row).array().isNaN().all()) continue;
    if (ion.group != noIndex) groups.insert(ion.group);
    if (const auto found = shareOfIon.find({ion.sequence, ion.charge}); found != shareOfIon.end()) {
      proteins[found->second->protein].measured.push_back({found->second, row});
      if (ion.group != noIndex) knownGroups.insert(ion.group);
    } else {
      result.summary.dropped("ions that have no share in the reference (from protein values)", 1);
    }
  }
  if (groups.size() > knownGroups.size()) {
    result.summary.warn(
        "The reference has no scale for " + std::to_string(groups.size() - knownGroups.size()) +
        " of the proteins, which are left out. To have them, make a new reference that includes these runs.");
  }

  std::vector<const KnownProtein*> kept;
  for (const auto& [name, protein] : proteins) {
    if (protein.measured.empty()) continue;
    if (std::ssize(protein.sequences) < options.leastPeptides) {
      result.summary.dropped("proteins with too few unique peptides in the reference", 1);
      continue;
    }
    kept.push_back(&protein);
    result.proteins.proteins.emplace_back(name);
    std::vector<std::uint32_t> rows;
    for (const KnownIon& ion : protein.measured) rows.push_back(ion.row);
    result.proteins.peptideCounts.push_back(peptides.distinctSequences(rows));
  }
  result.proteins.assays = assays;
  result.proteins.values = missingMatrix(kept.size(), assays.size());
  parallelFor(kept.size(), [&](std::size_t p) {
    for (Eigen::Index a = 0; a < peptides.values.cols(); ++a)
      result.proteins.values(p, a) = std::exp2(proteinLevel(peptides, kept[p]->measured, a, options.method));
  });
  return result;
}

}  // namespace preciquant::rollup
