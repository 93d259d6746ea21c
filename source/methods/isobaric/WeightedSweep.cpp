/// Each protein's spectra are fitted as spectrum level + channel. The level is estimated together with the channels,
/// so a spectrum that lacks its lowest channels is not mistaken for a high one, as its own mean or median would be.

#include "Estimators.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/RobustTwoWay.h"

namespace preciquant::isobaric {
namespace {

/// Interference and wrong identifications spoil a whole spectrum, and seldom one reporter.
constexpr stats::Robustness spectrumRobustness{.trendFreedom = 6, .studentFreedom = 30};

stats::RowMatrix samplesOf(const Plex& plex, std::size_t protein) {
  const Eigen::Index begin = plex.firstSpectrum[plex.firstPeptide[protein]];
  stats::RowMatrix values =
      plex.log2.block(begin, 0, plex.firstSpectrum[plex.firstPeptide[protein + 1]] - begin, plex.sampleCount);
  if (values.hasNaN()) stats::keepLargestBlock(values);
  return values;
}

/// The fit's weights for the samples, and for a reference the precision that its spectrum has at its intensity.
AbundanceMatrix weightsOfAllChannels(const stats::RobustTwoWayFit& fit, const AbundanceMatrix& deviations,
                                     const stats::Curve& trend) {
  AbundanceMatrix weights = AbundanceMatrix::Zero(deviations.rows(), deviations.cols());
  weights.leftCols(fit.weights.cols()) = fit.weights;
  for (Eigen::Index c = fit.weights.cols(); c < deviations.cols(); ++c) {
    const Eigen::VectorXd column = deviations.col(c);
    const double centre = stats::median({column.begin(), column.end()});
    for (Eigen::Index s = 0; s < deviations.rows(); ++s) {
      if (isMissing(column(s))) continue;
      const double typical = fit.weights.row(s).sum() / static_cast<double>((fit.weights.row(s).array() > 0).count());
      const double precision = typical * trend(fit.rows(s)) / trend(fit.rows(s) + centre);
      weights(s, c) = precision * stats::studentWeight(stats::square(column(s) - centre) * precision);
    }
  }
  return weights;
}

void fitProtein(const Plex& plex, std::size_t protein, SweepResult& result) {
  const stats::RobustTwoWayFit fit =
      stats::fitTwoWayRobustly(samplesOf(plex, protein), result.varianceTrend, spectrumRobustness);
  const Eigen::Index begin = plex.firstSpectrum[plex.firstPeptide[protein]];
  const AbundanceMatrix deviations = plex.log2.middleRows(begin, fit.rows.size()).colwise() - fit.rows;
  const AbundanceMatrix weights = weightsOfAllChannels(fit, deviations, result.varianceTrend);
  const AbundanceMatrix weighted = (weights.array() > 0).select(weights.cwiseProduct(deviations), 0);
  const auto meanOver = [&](Eigen::Index first, Eigen::Index count) -> Eigen::RowVectorXd {
    return weighted.middleRows(first, count)
        .colwise()
        .sum()
        .cwiseQuotient(weights.middleRows(first, count).colwise().sum());
  };

  result.proteins.row(protein) = meanOver(0, weights.rows());
  for (std::size_t j = plex.firstPeptide[protein]; j < plex.firstPeptide[protein + 1]; ++j) {
    result.peptides.row(j) = meanOver(plex.firstSpectrum[j] - begin, plex.firstSpectrum[j + 1] - plex.firstSpectrum[j]);
  }
  // A Student-t observation holds a little less information than its weight says.
  constexpr double studentInflation = (spectrumRobustness.studentFreedom + 3) / (spectrumRobustness.studentFreedom + 1);
  const double centring = 1 / static_cast<double>(plex.sampleCount);
  for (Eigen::Index c = 0; c < weights.cols(); ++c) {
    result.spectrumCounts(protein, c) = static_cast<double>((weights.col(c).array() > 0).count());
    if (result.spectrumCounts(protein, c) == 0) continue;
    result.standardErrors(protein, c) =
        std::sqrt(studentInflation * (c < plex.sampleCount ? 1 - centring : 1 + centring) / weights.col(c).sum());
  }
}

}  // namespace

SweepResult sweepWithWeights(const Plex& plex) {
  SweepResult result;
  result.peptides = missingMatrix(plex.peptideCount(), plex.log2.cols());
  result.proteins = result.standardErrors = result.spectrumCounts =
      missingMatrix(plex.proteinCount(), plex.log2.cols());
  std::vector<stats::TrendSample> samples(plex.ownProteinCount());
  constexpr std::size_t proteinsPerBlock = 64;
  parallelBlocks(samples.size(), proteinsPerBlock, [&](std::size_t begin, std::size_t end) {
    for (std::size_t protein = begin; protein < end; ++protein)
      samples[protein] = stats::TrendSample::of(samplesOf(plex, protein));
  });
  result.varianceTrend = stats::varianceTrend(samples);
  parallelBlocks(plex.proteinCount(), proteinsPerBlock, [&](std::size_t begin, std::size_t end) {
    for (std::size_t protein = begin; protein < end; ++protein) fitProtein(plex, protein, result);
  });
  // Without a protein of two spectra, nothing shows how precise a spectrum is.
  if (plex.log2.rows() == result.proteins.rows()) result.standardErrors.setConstant(missing);
  return result;
}

}  // namespace preciquant::isobaric
