#include "preciquant/methods/isobaric/Sweep.h"

#include "Estimators.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::isobaric {
namespace {

/// How far the loading of the channels that a protein has lies from that of all. Its centre holds that much too much.
double offCentre(const Eigen::RowVectorXd& protein, const Eigen::RowVectorXd& shifts, Eigen::Index sampleCount) {
  const auto seen = (!protein.head(sampleCount).array().isNaN()).eval();
  const auto ofSamples = shifts.head(sampleCount).array();
  return seen.all() ? 0 : seen.select(ofSamples, 0).sum() / static_cast<double>(seen.count()) - ofSamples.mean();
}

/// Every protein counts for each channel that it has. Those that have all channels are no fair sample of the rest.
Eigen::RowVectorXd loadingOf(const AbundanceMatrix& proteins, Eigen::Index sampleCount, Loading loading) {
  Eigen::RowVectorXd shifts = Eigen::RowVectorXd::Zero(proteins.cols());
  if (loading == Loading::None) return shifts;
  constexpr int refinements = 8;
  for (int round = proteins.leftCols(sampleCount).hasNaN() ? 0 : refinements; round <= refinements; ++round) {
    AbundanceMatrix centred = proteins;
    for (auto protein : centred.rowwise()) protein.array() += offCentre(protein, shifts, sampleCount);
    for (Eigen::Index c = 0; c < proteins.cols(); ++c) {
      const std::vector<double> values(centred.col(c).begin(), centred.col(c).end());
      if (stats::countKnown(values) > 0)
        shifts(c) = loading == Loading::Median ? stats::median(values) : stats::mean(values);
    }
  }
  return shifts;
}

void removeLoading(const Plex& plex, Loading loading, SweepResult& result) {
  result.loadingShift =
      loadingOf(result.proteins.topRows(static_cast<Eigen::Index>(plex.ownProteinCount())), plex.sampleCount, loading);
  for (std::size_t i = 0; i < plex.proteinCount(); ++i) {
    const Eigen::RowVectorXd shift =
        result.loadingShift.array() - offCentre(result.proteins.row(i), result.loadingShift, plex.sampleCount);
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
