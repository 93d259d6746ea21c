#include "Evidence.h"

#include <map>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::inference {
namespace {

Fit fitOf(const stats::WeightedModel& model, const Signal& signal, const Eigen::VectorXd& estimator) {
  Fit fit;
  fit.freedom = model.freedom();
  if (fit.freedom > 0) fit.scale = model.residualSquares(signal.values) / fit.freedom;
  if (estimator.size() == 0) return fit;
  fit.estimate = estimator.dot(signal.values);
  fit.unscaledVariance = model.covariance(estimator, estimator);
  fit.noiseVariance =
      (signal.precisions.array() > 0).select(estimator.array().square() / signal.precisions.array(), 0).sum();
  return fit;
}

/// Regresses each peptide's residuals on `contrast`, which has the units' places between control (0) and case (1).
Disagreement disagreementOf(const ProteinSignals& signals, const SignalSource& source, const Units& units,
                            const Eigen::VectorXd& contrast) {
  struct Regression {
    double product = 0;
    double information = 0;
  };
  std::map<std::uint32_t, Regression> ofPeptide;
  for (std::size_t b = 0; b < signals.blocks.size(); ++b) {
    const ProteinSignals::Block& block = signals.blocks[b];
    Eigen::RowVectorXd x(block.weights.cols());
    for (Eigen::Index j = 0; j < x.size(); ++j) x(j) = contrast(source.unitOf(units.blocks[b][j]));
    for (Eigen::Index i = 0; i < block.weights.rows(); ++i) {
      const auto weights = block.weights.row(i);
      if (weights.isZero(0)) continue;
      const Eigen::RowVectorXd centred = x.array() - weights.dot(x) / weights.sum();
      Regression& own = ofPeptide[block.peptideOfRow[i]];
      own.product +=
          (weights.array() > 0).select(weights.array() * centred.array() * block.residuals.row(i).array(), 0).sum();
      own.information += weights.dot(centred.cwiseAbs2());
    }
  }
  Regression all;
  for (const auto& [peptide, own] : ofPeptide) all = {all.product + own.product, all.information + own.information};
  if (!(all.information > 0)) return {};
  constexpr double negligibleShare = 1e-3;
  Disagreement result{0, -1, 0, 0};
  for (const auto& [peptide, own] : ofPeptide) {
    if (own.information < negligibleShare * all.information) continue;
    result.squares += own.information * stats::square(own.product / own.information - all.product / all.information);
    ++result.freedom;
    result.concentration += stats::square(own.information / all.information);
  }
  result.perVariance = all.information * (1 - result.concentration);
  return result;
}

/// Kish's effective count, since a value of little weight cannot outvote a wild one.
double supportOf(const Eigen::ArrayXd& estimator, const Eigen::VectorXi& seen) {
  const auto countOn = [&](const Eigen::ArrayXd& side) {
    return stats::square(side.sum()) / (side.square() / seen.array().max(1).cast<double>()).sum();
  };
  return std::min(countOn(estimator.max(0)), countOn(estimator.min(0)));
}

double meanNoise(const Signal& signal, const LinearDesign& design) {
  const Eigen::VectorXd precisions = signal.precisions.cwiseProduct(design.used);
  return static_cast<double>((precisions.array() > 0).count()) / precisions.sum();
}

}  // namespace

double biologicalVariance(std::span<const Signal> abundances, const LinearDesign& design) {
  std::vector<double> excess(abundances.size(), missing);
  parallelFor(excess.size(), [&](std::size_t p) {
    const stats::WeightedModel model = design.weighted(abundances[p].precisions);
    if (model.freedom() < 1) return;
    const double scale =
        model.residualSquares(abundances[p].values) / model.freedom() / stats::chanceSpread(0, model.freedom());
    excess[p] = (scale - 1) * meanNoise(abundances[p], design);
  });
  return std::fmax(0, stats::median(std::move(excess)));
}

ContrastEvidence gatherEvidence(const ProteinSignals& signals, const SignalSource& source, const Units& units,
                                const LinearDesign& design, const Contrast& contrast, double biological) {
  const Eigen::ArrayXd precisions = signals.abundance.precisions;
  const Eigen::VectorXd weights = precisions / (1 + biological * precisions);
  const stats::WeightedModel ofAbundance = design.weighted(weights);
  const stats::WeightedModel ofDetection = design.weighted(signals.detection.precisions);
  const double level =
      (precisions > 0).select(signals.abundance.values, 0).sum() / static_cast<double>((precisions > 0).count());

  ContrastEvidence result;
  std::vector<Eigen::VectorXd> estimators;
  for (const auto& sum : contrast.weights.rowwise()) {
    const Eigen::VectorXd& estimator = estimators.emplace_back(ofAbundance.estimator(sum));
    Evidence& evidence = result.sums.emplace_back();
    evidence.abundance = fitOf(ofAbundance, signals.abundance, estimator);
    evidence.abundance.size = source.knowsNoise() ? std::log(meanNoise(signals.abundance, design)) : level;
    evidence.detection = fitOf(ofDetection, signals.detection, ofDetection.estimator(sum));
    evidence.detection.size = -std::log(meanNoise(signals.detection, design));
    if (estimator.size() > 0 && source.knowsNoise()) evidence.support = supportOf(estimator, signals.seen);
    if (estimator.size() == 0 || signals.peptides < 2) continue;
    const Eigen::VectorXd places =
        (weights.array() > 0).select(estimator.cwiseQuotient(weights), 0) / evidence.abundance.unscaledVariance;
    evidence.peptides = disagreementOf(signals, source, units, places);
  }
  if (estimators.size() == 1) return result;

  // Where a condition lacks the protein, the sums are taken to be related as in the whole design.
  const bool isComplete = std::ranges::all_of(estimators, [](const Eigen::VectorXd& e) { return e.size() > 0; });
  const stats::WeightedModel model = isComplete ? ofAbundance : design.weighted(design.used);
  for (std::size_t k = 0; k < estimators.size() && !isComplete; ++k)
    estimators[k] = model.estimator(contrast.weights.row(k));
  result.correlation.resize(contrast.weights.rows(), contrast.weights.rows());
  for (std::size_t a = 0; a < estimators.size(); ++a) {
    for (std::size_t b = 0; b < estimators.size(); ++b)
      result.correlation(a, b) = model.covariance(estimators[a], estimators[b]);
  }
  const Eigen::VectorXd inverse = result.correlation.diagonal().cwiseSqrt().cwiseInverse();
  result.correlation = (inverse.asDiagonal() * result.correlation * inverse.asDiagonal()).eval();
  return result;
}

}  // namespace preciquant::inference
