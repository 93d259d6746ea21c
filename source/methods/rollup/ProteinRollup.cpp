#include "preciquant/methods/rollup/ProteinRollup.h"

#include "preciquant/core/base/DisjointSets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Curve.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/RobustTwoWay.h"

namespace preciquant::rollup {
namespace {

using stats::RowMatrix;
using stats::TwoWayFit;

/// With all pairs present, the least-squares solution is the paper's geometric mean of the ratio matrix's columns.
TwoWayFit fitRatioMatrix(const RowMatrix& values) {
  const Eigen::Index assays = values.cols();
  Eigen::MatrixXd laplacian = Eigen::MatrixXd::Zero(assays, assays);
  Eigen::VectorXd ratioSums = Eigen::VectorXd::Zero(assays);
  std::vector<double> ratios(values.rows());
  for (Eigen::Index a = 0; a < assays; ++a) {
    for (Eigen::Index b = 0; b < a; ++b) {
      for (Eigen::Index i = 0; i < values.rows(); ++i) ratios[i] = values(i, a) - values(i, b);
      const double ratio = stats::medianInPlace(ratios);
      if (isMissing(ratio)) continue;
      laplacian(a, b) = laplacian(b, a) = -1;
      ratioSums(a) += ratio;
      ratioSums(b) -= ratio;
    }
  }
  laplacian.diagonal() = -laplacian.rowwise().sum();
  TwoWayFit fit{Eigen::VectorXd(values.rows()), stats::solveLaplacian(std::move(laplacian), ratioSums)};
  for (Eigen::Index j = 0; j < assays; ++j) {
    if (values.col(j).array().isNaN().all()) fit.columns(j) = missing;
  }
  for (Eigen::Index i = 0; i < values.rows(); ++i) {
    const Eigen::VectorXd levels = values.row(i).transpose() - fit.columns;
    fit.rows(i) = stats::mean({levels.data(), static_cast<std::size_t>(assays)});
  }
  return fit;
}

double totalOf(const Eigen::VectorXd& levels) {
  double total = missing;
  for (const double level : levels) accumulate(total, std::exp2(level));
  return total;
}

/// The rows that count for each protein group.
Buckets usableRows(const PeptideMatrix& peptides, std::size_t groupCount, const RollupOptions& options) {
  return {groupCount, peptides.rows.size(), [&](std::uint32_t row) {
            return options.keepsOxidised || !isOxidisedOrDeamidated(peptides.rows[row].sequence)
                       ? peptides.rows[row].group
                       : noIndex;
          }};
}

class Rollup {
 public:
  Rollup(const PeptideMatrix& peptides, std::vector<std::span<const std::uint32_t>> rowsOfProtein)
      : peptides_(peptides), rowsOfProtein_(std::move(rowsOfProtein)), unjoined_(rowsOfProtein_.size()) {}

  /// How the scatter of ions around their protein depends on their intensity.
  stats::Curve learnTrend() {
    std::vector<stats::TrendSample> samples(rowsOfProtein_.size());
    parallelFor(samples.size(),
                [&](std::size_t protein) { samples[protein] = stats::TrendSample::of(block(protein)); });
    return stats::varianceTrend(samples);
  }

  /// Appends each protein's shares.
  void addShares(ProteinMethod method, std::vector<IonReference::Share>& shares) {
    const stats::Curve trend = learnTrend();
    std::vector<std::vector<IonReference::Share>> ofProtein(rowsOfProtein_.size());
    parallelFor(ofProtein.size(), [&](std::size_t protein) {
      const RowMatrix values = block(protein);
      const stats::RobustTwoWayFit robust = stats::fitTwoWayRobustly(values, trend);
      const Eigen::VectorXd levels = method == ProteinMethod::RobustFit ? robust.rows : fitRatioMatrix(values).rows;
      for (Eigen::Index i = 0; i < levels.size(); ++i) {
        if (isMissing(levels(i))) continue;
        const PeptideRow& row = peptides_.rows[rowsOfProtein_[protein][i]];
        const auto count = static_cast<double>((robust.weights.row(i).array() > 0).count());
        ofProtein[protein].push_back({row.protein, row.sequence, row.charge, levels(i) - std::log2(totalOf(levels)),
                                      count / robust.weights.row(i).sum()});
      }
    });
    for (const auto& own : ofProtein) shares.insert(shares.end(), own.begin(), own.end());
  }

  AbundanceMatrix run(ProteinMethod method, const Progress& progress) {
    const stats::Curve trend = method == ProteinMethod::RobustFit ? learnTrend() : stats::Curve{};
    AbundanceMatrix abundances = missingMatrix(rowsOfProtein_.size(), peptides_.values.cols());
    const auto fitProtein = [&](std::size_t protein) {
      const RowMatrix values = block(protein);
      const TwoWayFit fit = method == ProteinMethod::RobustFit ? TwoWayFit(stats::fitTwoWayRobustly(values, trend))
                                                               : fitRatioMatrix(values);
      const double total = totalOf(fit.rows);
      for (Eigen::Index j = 0; j < values.cols(); ++j) abundances(protein, j) = total * std::exp2(fit.columns(j));
    };
    parallelFor(rowsOfProtein_.size(), fitProtein, progress);
    return abundances;
  }

  [[nodiscard]] std::size_t unjoined() const {
    return std::accumulate(unjoined_.begin(), unjoined_.end(), std::size_t{0});
  }

 private:
  RowMatrix block(std::size_t protein) {
    const auto rows = rowsOfProtein_[protein];
    RowMatrix values(rows.size(), peptides_.values.cols());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      values.row(i) = peptides_.values.row(rows[i]).unaryExpr(
          [](double value) { return isMissing(value) ? value : std::log2(value); });
    }
    unjoined_[protein] = stats::keepLargestBlock(values);
    return values;
  }

  const PeptideMatrix& peptides_;
  std::vector<std::span<const std::uint32_t>> rowsOfProtein_;
  std::vector<std::size_t> unjoined_;
};

/// Empties the assays that share no peptide with the main body of the study, and names them.
PeptideMatrix withoutStrayAssays(const PeptideMatrix& peptides, const std::vector<std::string>& assays,
                                 Summary& summary) {
  PeptideMatrix joined = peptides;
  stats::keepLargestBlock(joined.values);
  std::vector<std::string> stray;
  for (std::size_t a = 0; a < assays.size(); ++a) {
    if (joined.values.col(a).array().isNaN().all()) stray.push_back(assays[a]);
  }
  summary.warn("These samples share no peptide with the rest, and get no protein values: " + listed(stray) + ".");
  return joined;
}

bool allAssaysAreJoined(const PeptideMatrix& peptides) {
  const auto assays = static_cast<std::uint32_t>(peptides.values.cols());
  DisjointSets sets(assays);
  std::uint32_t separate = assays;
  for (Eigen::Index row = 0; row < peptides.values.rows() && separate > 1; ++row) {
    std::uint32_t previous = noIndex;
    for (std::uint32_t assay = 0; assay < assays; ++assay) {
      if (isMissing(peptides.values(row, assay))) continue;
      if (previous != noIndex && sets.find(previous) != sets.find(assay)) {
        sets.unite(previous, assay);
        --separate;
      }
      previous = assay;
    }
  }
  return separate <= 1;
}

RollupResult rollUpJoined(const PeptideMatrix& peptides, const ProteinGroups& groups, const RollupOptions& options,
                          const Progress& progress) {
  RollupResult result;
  const Buckets allRows = peptides.byGroup(groups.names.size());
  const Buckets byGroup = usableRows(peptides, groups.names.size(), options);
  std::size_t lostWithOxidised = 0;
  std::vector<int> counts(byGroup.size());
  parallelFor(counts.size(), [&](std::size_t group) { counts[group] = peptides.distinctSequences(byGroup[group]); });
  std::vector<std::span<const std::uint32_t>> rowsOfProtein;
  for (std::size_t group = 0; group < byGroup.size(); ++group) {
    const int count = counts[group];
    if (count < options.leastPeptides) {
      if (peptides.distinctSequences(allRows[group]) >= options.leastPeptides) ++lostWithOxidised;
      continue;
    }
    result.proteins.proteins.push_back(groups.names[group]);
    result.proteins.peptideCounts.push_back(count);
    rowsOfProtein.push_back(byGroup[group]);
  }
  result.summary.dropped("proteins with too few unique peptides",
                         byGroup.size() - rowsOfProtein.size() - lostWithOxidised);
  result.summary.dropped("oxidised or deamidated ions (from protein values; see -keep_oxidised)",
                         allRows.items().size() - byGroup.items().size());
  result.summary.dropped("proteins with too few unique peptides once those ions are left out", lostWithOxidised);
  Rollup rollup(peptides, std::move(rowsOfProtein));
  result.proteins.values = rollup.run(options.method, progress);
  result.summary.dropped("protein values in samples that share no ion with the protein's other samples",
                         rollup.unjoined());
  return result;
}

}  // namespace

void RollupOptions::validate() const { requireOption(leastPeptides >= 1, "min_peptides", "must be at least 1."); }

RollupResult rollUp(const PeptideMatrix& peptides, const ProteinGroups& groups, const std::vector<std::string>& assays,
                    const RollupOptions& options, const Progress& progress) {
  options.validate();
  Summary strays;
  RollupResult result = peptides.rows.empty() || allAssaysAreJoined(peptides)
                            ? rollUpJoined(peptides, groups, options, progress)
                            : rollUpJoined(withoutStrayAssays(peptides, assays, strays), groups, options, progress);
  result.summary.merge(strays);
  result.proteins.assays = assays;
  return result;
}

std::vector<IonReference::Share> sharesOf(const PeptideMatrix& peptides, const ProteinGroups& groups,
                                          const RollupOptions& options) {
  const Buckets byGroup = usableRows(peptides, groups.names.size(), options);
  std::vector<std::span<const std::uint32_t>> rowsOfProtein;
  for (std::size_t group = 0; group < byGroup.size(); ++group) {
    if (peptides.distinctSequences(byGroup[group]) > 0) rowsOfProtein.push_back(byGroup[group]);
  }
  std::vector<IonReference::Share> shares;
  Rollup(peptides, std::move(rowsOfProtein)).addShares(options.method, shares);
  return shares;
}

}  // namespace preciquant::rollup
