#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include <algorithm>
#include <cmath>
#include <utility>

#include "Checks.h"
#include "SampleProfiles.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::quality {
namespace {

/// The leading components by subspace iteration, whose cost grows only linearly with the samples. A missing value
/// counts as its protein's mean.
void findComponents(const AbundanceMatrix& profiles, SampleMap& map) {
  constexpr int rounds = 25;
  const Eigen::Index width = std::min<Eigen::Index>(5, profiles.cols());
  Eigen::MatrixXd known = profiles.array().isNaN().select(0, profiles);
  for (auto row : known.rowwise()) {
    if (2 * (row.array() == 0).count() > row.size()) row.setZero();
  }
  Eigen::MatrixXd basis = Eigen::MatrixXd::NullaryExpr(profiles.cols(), width, [](Eigen::Index a, Eigen::Index k) {
    return std::sin(static_cast<double>((a + 1) * (k + 1)));
  });
  for (int round = 0; round < rounds; ++round) {
    const Eigen::MatrixXd ofProteins = known * basis;
    basis = Eigen::HouseholderQR<Eigen::MatrixXd>(known.transpose() * ofProteins).householderQ() *
            Eigen::MatrixXd::Identity(profiles.cols(), width);
  }
  const Eigen::MatrixXd ofProteins = known * basis;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(Eigen::MatrixXd(ofProteins.transpose() * ofProteins));
  map.scores.resize(profiles.cols(), 2);
  for (const int k : {0, 1}) {
    const double variance = std::max(0.0, solver.eigenvalues()(width - 1 - k));
    map.shares(k) = variance / known.squaredNorm();
    map.scores.col(k) =
        basis * solver.eigenvectors().col(width - 1 - k) * std::sqrt(variance / static_cast<double>(known.rows()));
  }
  for (Eigen::Index a = 0; a < profiles.cols(); ++a) {
    if (profiles.col(a).array().isNaN().all()) map.scores.row(a).setConstant(missing);
  }
}

void addMap(const AbundanceMatrix& profiles, const Levels& conditions, Overview& overview) {
  constexpr std::size_t mostShown = 100;
  if (profiles.cols() < 3 || profiles.rows() < 3) return;
  const std::vector<AssayIndex> order = orderBy(profiles.cols(), [&](AssayIndex a) { return conditions.ofAssay[a]; });
  overview.shown.clear();
  for (std::size_t k = 0; k < order.size(); k += (order.size() - 1) / mostShown + 1) overview.shown.push_back(order[k]);
  SampleMap& map = overview.maps.emplace_back();
  findComponents(profiles, map);
  const Eigen::MatrixXd some = profiles(Eigen::all, overview.shown);
  const auto column = [&](Eigen::Index a) {
    return std::span(some.col(a).data(), static_cast<std::size_t>(some.rows()));
  };
  map.correlation = AbundanceMatrix::NullaryExpr(some.cols(), some.cols(), [&](Eigen::Index a, Eigen::Index b) {
    return a == b ? missing : stats::pearson(column(a), column(b));
  });
}

}  // namespace

Overview overviewOf(const Study& study, std::span<const double> corrected, std::vector<bool> isUsed) {
  const IonTable& table = study.table;
  isUsed.resize(study.layout.assays.size(), true);
  Overview overview{{}, std::vector<double>(table.columns.size()), {}, {}, {}};
  // What a column could have had: its fraction's ions, or its run's spectra.
  Dictionary sets;
  std::vector<std::uint32_t> setOfColumn;
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    overview.runs.push_back(table.columns[c].name());
    setOfColumn.push_back(sets.add(table.columns[c].channel.empty() ? std::to_string(study.layout.fractionOfColumn[c])
                                                                    : table.columns[c].run)
                              .index);
  }
  std::vector<double> possible(sets.size());
  std::vector<IonIndex> lastIon(sets.size(), noIndex);
  const bool hasIdentified = !study.annotation.groups.names.empty();
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    if (hasIdentified && study.annotation.peptideOfIon[ion] == noIndex) continue;
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      const ColumnIndex column = table.measurements.column[m];
      overview.identified[column] += isMissing(table.measurements.intensity[m]) ? 0 : 1;
      if (std::exchange(lastIon[setOfColumn[column]], ion) != ion) ++possible[setOfColumn[column]];
    }
  }
  for (std::size_t c = 0; c < table.columns.size(); ++c)
    overview.missingShare.push_back(1 - overview.identified[c] / possible[setOfColumn[c]]);
  addMap(profilesOf(study, table.measurements.intensity, isUsed), study.conditions, overview);
  addMap(profilesOf(study, corrected, isUsed), study.conditions, overview);
  return overview;
}

Overview overviewOf(const ProteinMatrix& proteins, const Levels& conditions) {
  Overview overview;
  addMap(profilesOf(proteins, std::vector(proteins.assays.size(), true)), conditions, overview);
  return overview;
}

}  // namespace preciquant::quality
