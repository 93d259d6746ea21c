#include "preciquant/methods/isobaric/Sweep.h"

#include "Estimators.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::isobaric {
namespace {

Eigen::RowVectorXd loadingOf(const AbundanceMatrix& proteins, Eigen::Index sampleCount, Loading loading) {
  Eigen::RowVectorXd shifts = Eigen::RowVectorXd::Zero(proteins.cols());
  if (loading == Loading::None) return shifts;
  // A protein that lacks a channel is centred on other channels than the rest, so it only stands in where it must.
  const Eigen::Array<bool, Eigen::Dynamic, 1> complete =
      !proteins.leftCols(sampleCount).array().isNaN().rowwise().any();
  const bool completeSuffice = complete.count() >= 20 || 2 * complete.count() >= proteins.rows();
  for (Eigen::Index c = 0; c < proteins.cols(); ++c) {
    std::vector<double> values;
    for (Eigen::Index i = 0; i < proteins.rows(); ++i) {
      if (complete(i) || !completeSuffice) values.push_back(proteins(i, c));
    }
    if (stats::countKnown(values) > 0)
      shifts(c) = loading == Loading::Median ? stats::median(values) : stats::mean(values);
  }
  return shifts;
}

void removeLoading(const Plex& plex, Loading loading, SweepResult& result) {
  result.loadingShift = loadingOf(result.proteins, plex.sampleCount, loading);
  const auto sampleShifts = result.loadingShift.head(plex.sampleCount).array();
  for (std::size_t i = 0; i < plex.proteinCount(); ++i) {
    // The centre of a protein that lacks channels still holds the loading of those that it has.
    const auto seen = (!result.proteins.row(i).head(plex.sampleCount).array().isNaN()).eval();
    const double offCentre =
        seen.all() ? 0 : seen.select(sampleShifts, 0).sum() / static_cast<double>(seen.count()) - sampleShifts.mean();
    const Eigen::RowVectorXd shift = result.loadingShift.array() - offCentre;
    result.proteins.row(i) -= shift;
    result.peptides.middleRows(plex.firstPeptide[i], plex.firstPeptide[i + 1] - plex.firstPeptide[i]).rowwise() -=
        shift;
  }
}

SweepResult estimate(const Plex& plex, Method method) {
  if (method == Method::WeightedSweep) return sweepWithWeights(plex);
  return method == Method::MixedModel ? std::move(fitMixedModel({&plex, 1}).front()) : summarizeDirectly(plex, method);
}

}  // namespace

std::vector<SweepResult> sweep(std::span<const Plex> plexes, const SweepOptions& options, const Progress& progress) {
  const bool jointly = options.method == Method::JointMixedModel;
  std::vector<SweepResult> results = jointly ? fitMixedModel(plexes) : std::vector<SweepResult>(plexes.size());
  const auto finish = [&](std::size_t p) {
    if (!jointly) results[p] = estimate(plexes[p], options.method);
    removeLoading(plexes[p], options.loading, results[p]);
  };
  parallelFor(plexes.size(), finish, progress);
  return results;
}

}  // namespace preciquant::isobaric
