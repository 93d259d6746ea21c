#include "preciquant/methods/rollup/ProteinRollup.h"

#include "preciquant/core/base/DisjointSets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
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

  AbundanceMatrix run(ProteinMethod method, const Progress& progress) {
    const stats::Curve trend = method == ProteinMethod::RobustFit ? learnTrend() : stats::Curve{};
    AbundanceMatrix abundances = missingMatrix(rowsOfProtein_.size(), peptides_.values.cols());
    const auto fitProtein = [&](std::size_t protein) {
      const RowMatrix values = block(protein);
      const TwoWayFit fit = method == ProteinMethod::RobustFit ? TwoWayFit(stats::fitTwoWayRobustly(values, trend))
                                                               : fitRatioMatrix(values);
      double total = missing;
      for (const double level : fit.rows) accumulate(total, std::exp2(level));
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
      values.row(i) = peptides_.values.row(rows[i]).unaryExpr([](double value) { return std::log2(value); });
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
  const Buckets byGroup = peptides.byGroup(groups.names.size());
  std::vector<std::span<const std::uint32_t>> rowsOfProtein;
  for (std::size_t group = 0; group < byGroup.size(); ++group) {
    const int count = peptides.distinctSequences(byGroup[group]);
    if (count < options.leastPeptides) continue;
    result.proteins.proteins.push_back(groups.names[group]);
    result.proteins.peptideCounts.push_back(count);
    rowsOfProtein.push_back(byGroup[group]);
  }
  result.summary.dropped("proteins with too few unique peptides", byGroup.size() - rowsOfProtein.size());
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

}  // namespace preciquant::rollup
