#include "preciquant/methods/proteoprofile/Profiles.h"

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::proteoprofile {
namespace {

/// The documentation's similarity of two profiles: 1 minus half their summed differences. `missing` if no other peptide
/// has any weight.
double similarityToRest(const ProteinProfile& profile, Eigen::Index peptide, const Eigen::RowVectorXd& weightedSum,
                        double totalWeight) {
  const double own = profile.weights(peptide);
  const double rest = totalWeight - own;
  if (rest < 1e-12) return missing;
  const auto shares = profile.peptideShares.row(peptide);
  return 1 - (shares - (weightedSum - own * shares) / rest).cwiseAbs().sum() / 2;
}

AbundanceMatrix conditionMeans(const PeptideMatrix& peptides, std::span<const std::uint32_t> rows,
                               const Buckets& replicates) {
  AbundanceMatrix means(rows.size(), replicates.size());
  std::vector<double> values;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t condition = 0; condition < replicates.size(); ++condition) {
      values.clear();
      for (const AssayIndex assay : replicates[condition]) values.push_back(peptides.values(rows[i], assay));
      means(i, condition) = std::fmax(0, stats::mean(values));
    }
  }
  return means;
}

}  // namespace

ProteinProfile profileProtein(const AbundanceMatrix& intensities) {
  ProteinProfile profile;
  const Eigen::VectorXd totals = intensities.rowwise().sum();
  profile.peptideShares = totals.cwiseInverse().asDiagonal() * intensities;
  // The floor keeps the logarithm positive for intensities on an unusually small scale.
  profile.weights = (totals / static_cast<double>(intensities.cols())).cwiseMax(2).array().log10() / 10;

  std::vector<std::uint32_t> unscored = indices(intensities.rows());
  std::vector<double> similarities(unscored.size());
  constexpr double firstThreshold = 0.5;  // Both as published.
  constexpr double relaxation = 0.9;
  for (double threshold = firstThreshold; !unscored.empty(); threshold *= relaxation) {
    const Eigen::RowVectorXd weightedSum = profile.weights.transpose() * profile.peptideShares;
    const double totalWeight = profile.weights.sum();
    for (const std::uint32_t peptide : unscored)
      similarities[peptide] = similarityToRest(profile, peptide, weightedSum, totalWeight);
    // Two peptides are always equally far from each other, but for rounding. The weaker then counts as the worse.
    const auto worst = std::ranges::min_element(unscored, {}, [&](std::uint32_t peptide) {
      constexpr double nineDigits = 1e9;
      const double similarity = similarities[peptide];
      return std::pair(isMissing(similarity) ? INFINITY : std::round(nineDigits * similarity), totals(peptide));
    });
    const double similarity = similarities[*worst];
    if (!isMissing(similarity)) profile.weights(*worst) *= std::max(0.0, (similarity - threshold) / (1 - threshold));
    unscored.erase(worst);
  }
  profile.weights /= profile.weights.sum();
  profile.shares = profile.weights.transpose() * profile.peptideShares;
  return profile;
}

std::vector<ProteinProfile> profileProteins(const PeptideMatrix& peptides, std::size_t groupCount,
                                            const Levels& conditions, int leastPeptides) {
  const Buckets byGroup = peptides.byGroup(groupCount);
  const Buckets replicates(conditions.names.size(), conditions.ofAssay);
  std::vector<ProteinProfile> profiles(groupCount);
  parallelFor(groupCount, [&](std::size_t group) {
    std::vector<std::uint32_t> rows(byGroup[group].begin(), byGroup[group].end());
    std::erase_if(rows, [&](std::uint32_t row) { return conditionMeans(peptides, {&row, 1}, replicates).sum() == 0; });
    if (rows.empty() || std::ssize(rows) < leastPeptides) return;
    profiles[group] = profileProtein(conditionMeans(peptides, rows, replicates));
    profiles[group].group = toIndex(group);
    profiles[group].peptides = std::move(rows);
  });
  std::erase_if(profiles, [](const ProteinProfile& profile) { return profile.group == noIndex; });
  return profiles;
}

double signedFoldChange(double a, double b) {
  if (!(a > 0 && b > 0)) return missing;
  return a >= b ? a / b : -b / a;
}

ProteinMatrix profileMatrix(const std::vector<ProteinProfile>& profiles, const PeptideMatrix& peptides,
                            const ProteinGroups& groups, const std::vector<std::string>& assays) {
  ProteinMatrix matrix{{}, assays, missingMatrix(profiles.size(), assays.size()), {}};
  for (std::size_t p = 0; p < profiles.size(); ++p) {
    const ProteinProfile& profile = profiles[p];
    matrix.proteins.push_back(groups.names[profile.group]);
    matrix.peptideCounts.push_back(static_cast<int>(profile.peptides.size()));
    Eigen::RowVectorXd sums = Eigen::RowVectorXd::Zero(peptides.values.cols());
    Eigen::RowVectorXd weights = sums;
    double total = 0;
    for (std::size_t i = 0; i < profile.peptides.size(); ++i) {
      if (profile.weights(i) == 0) continue;
      const auto values = peptides.values.row(profile.peptides[i]);
      const double mean = stats::mean({values.data(), assays.size()});
      total += mean;
      sums += values.array().isNaN().select(0, values * profile.weights(i) / mean);
      weights += (!values.array().isNaN()).cast<double>().matrix() * profile.weights(i);
    }
    matrix.values.row(p) = total * sums.cwiseQuotient(weights);
  }
  return matrix;
}

}  // namespace preciquant::proteoprofile
