#include "preciquant/methods/proteoprofile/FittedProfiles.h"

#include <map>

#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::proteoprofile {
namespace {

Eigen::RowVectorXd conditionShares(const Eigen::RowVectorXd& values, const Buckets& replicates) {
  Eigen::RowVectorXd means(replicates.size());
  double total = missing;
  for (std::size_t condition = 0; condition < replicates.size(); ++condition) {
    std::vector<double> own;
    for (const AssayIndex assay : replicates[condition]) own.push_back(values(assay));
    means(condition) = stats::mean(own);
    accumulate(total, means(condition));
  }
  return means / total;
}

}  // namespace

std::vector<ProteinProfile> fitProfiles(const ProteinMatrix& proteins, const PeptideMatrix& peptides,
                                        const PeptideMatrix& ions, const ProteinGroups& groups,
                                        const Levels& conditions, const rollup::RollupOptions& options) {
  // Each peptide is rolled up as if it were a protein, from the shares that its ions have in theirs.
  std::vector<IonReference::Share> shares = rollup::sharesOf(ions, groups, options);
  TextMap<double> weightOfPeptide;
  for (IonReference::Share& share : shares) {
    share.protein = unmodified(share.sequence);
    weightOfPeptide[share.protein] += 1 / share.variance;
  }
  const ProteinMatrix fitted =
      rollup::rollUpByShares(ions, shares, proteins.assays, {options.method, 1, options.keepsOxidised}).proteins;

  const Buckets byGroup = peptides.byGroup(groups.names.size());
  const Buckets replicates(conditions.names.size(), conditions.ofAssay);
  std::vector<ProteinProfile> profiles;
  for (std::size_t p = 0; p < proteins.proteins.size(); ++p) {
    ProteinProfile& profile = profiles.emplace_back();
    profile.group = toIndex(std::ranges::lower_bound(groups.names, proteins.proteins[p]) - groups.names.begin());
    profile.shares = conditionShares(proteins.values.row(p), replicates);
    std::ranges::copy_if(byGroup[profile.group], std::back_inserter(profile.peptides),
                         [&](std::uint32_t row) { return weightOfPeptide.contains(peptides.rows[row].sequence); });
    profile.weights.resize(std::ssize(profile.peptides));
    profile.peptideShares.resize(profile.weights.size(), profile.shares.size());
    for (std::size_t i = 0; i < profile.peptides.size(); ++i) {
      const std::string& sequence = peptides.rows[profile.peptides[i]].sequence;
      profile.weights(i) = weightOfPeptide.at(sequence);
      const auto row = std::ranges::lower_bound(fitted.proteins, sequence) - fitted.proteins.begin();
      profile.peptideShares.row(i) = conditionShares(fitted.values.row(row), replicates);
    }
    profile.weights /= profile.weights.sum();
  }
  return profiles;
}

}  // namespace preciquant::proteoprofile
