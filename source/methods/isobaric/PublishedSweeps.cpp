#include "Estimators.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Minimize.h"

namespace preciquant::isobaric {
namespace {

/// The mean or median of each column of some rows.
Eigen::RowVectorXd columnCentres(const AbundanceMatrix& values, Eigen::Index begin, Eigen::Index end, bool byMedian) {
  if (!byMedian) return values.middleRows(begin, end - begin).colwise().mean();
  Eigen::RowVectorXd centres(values.cols());
  std::vector<double> column(end - begin);
  for (Eigen::Index c = 0; c < values.cols(); ++c) {
    for (Eigen::Index r = begin; r < end; ++r) column[r - begin] = values(r, c);
    centres(c) = stats::medianInPlace(column);
  }
  return centres;
}

AbundanceMatrix polished(const Plex& plex, bool byMedian, bool aboutPool) {
  AbundanceMatrix result = plex.log2;
  std::vector<double> samples(plex.sampleCount);
  for (auto spectrum : result.rowwise()) {
    if (aboutPool) {
      spectrum.array() -= spectrum.tail(spectrum.size() - plex.sampleCount).mean();
      continue;
    }
    std::copy_n(spectrum.begin(), samples.size(), samples.begin());
    spectrum.array() -= byMedian ? stats::medianInPlace(samples) : stats::mean(samples);
  }
  return result;
}

/// A protein's peptide means, each weighted by its precision when peptides vary `ratio` times as much as spectra.
class PeptideModel {
 public:
  explicit PeptideModel(const Plex& plex) : plex_(plex), result_(summarizeDirectly(plex, Method::LinearModel)) {
    const AbundanceMatrix spectra = polished(plex, false, false);
    for (std::size_t j = 0; j < plex.firstPeptide[plex.ownProteinCount()]; ++j) {
      const auto own = spectra.middleRows(plex.firstSpectrum[j], spectrumCount(j));
      withinSquares_ += (own.rowwise() - result_.peptides.row(j)).leftCols(plex.sampleCount).squaredNorm();
    }
  }

  /// Sums for the restricted likelihood. Polishing takes one dimension from every spectrum.
  struct Terms {
    double logDeterminant = 0;
    double squares = 0;
    double freedom = 0;
  };

  void fit(double ratio, Terms& ofOwn) {
    const std::size_t own = plex_.ownProteinCount();
    Terms ofRepeated;
    const auto dimensions = static_cast<double>(plex_.sampleCount - 1);
    const auto weightOf = [&](std::size_t j) { return 1 / (ratio + 1 / static_cast<double>(spectrumCount(j))); };
    ofOwn.squares += withinSquares_;
    ofOwn.freedom += dimensions * static_cast<double>(plex_.firstSpectrum[plex_.firstPeptide[own]] - own);
    for (std::size_t i = 0; i < plex_.proteinCount(); ++i) {
      Terms& terms = i < own ? ofOwn : ofRepeated;
      auto protein = result_.proteins.row(i);
      protein.setZero();
      double total = 0;
      for (std::size_t j = plex_.firstPeptide[i]; j < plex_.firstPeptide[i + 1]; ++j) {
        protein += weightOf(j) * result_.peptides.row(j);
        total += weightOf(j);
        terms.logDeterminant += dimensions * std::log1p(ratio * static_cast<double>(spectrumCount(j)));
      }
      protein /= total;
      terms.logDeterminant += dimensions * std::log(total);
      for (std::size_t j = plex_.firstPeptide[i]; j < plex_.firstPeptide[i + 1]; ++j) {
        terms.squares += weightOf(j) * (result_.peptides.row(j) - protein).head(plex_.sampleCount).squaredNorm();
      }
    }
  }

  SweepResult takeResult() { return std::move(result_); }

 private:
  [[nodiscard]] Eigen::Index spectrumCount(std::size_t peptide) const {
    return plex_.firstSpectrum[peptide + 1] - plex_.firstSpectrum[peptide];
  }

  const Plex& plex_;
  SweepResult result_;
  double withinSquares_ = 0;
};

}  // namespace

SweepResult summarizeDirectly(const Plex& plex, Method method) {
  using enum Method;
  const bool byMedian = method == PoolMedian || method == MedianSweep || method == PeptideMedianSweep;
  const bool overPeptides = method == PeptideMeanSweep || method == PeptideMedianSweep;
  const AbundanceMatrix spectra = polished(plex, byMedian, needsPool(method));
  SweepResult result;
  result.peptides = missingMatrix(plex.peptideCount(), spectra.cols());
  result.proteins = result.standardErrors = result.spectrumCounts = missingMatrix(plex.proteinCount(), spectra.cols());
  for (std::size_t j = 0; j < plex.peptideCount(); ++j) {
    result.peptides.row(j) = columnCentres(spectra, plex.firstSpectrum[j], plex.firstSpectrum[j + 1], byMedian);
  }
  for (std::size_t i = 0; i < plex.proteinCount(); ++i) {
    const std::size_t first = plex.firstPeptide[i];
    const std::size_t end = plex.firstPeptide[i + 1];
    result.proteins.row(i) = overPeptides
                                 ? columnCentres(result.peptides, first, end, byMedian)
                                 : columnCentres(spectra, plex.firstSpectrum[first], plex.firstSpectrum[end], byMedian);
    result.spectrumCounts.row(i).setConstant(static_cast<double>(plex.firstSpectrum[end] - plex.firstSpectrum[first]));
  }
  return result;
}

std::vector<SweepResult> fitMixedModel(std::span<const Plex> plexes) {
  std::vector<PeptideModel> models(plexes.begin(), plexes.end());
  const auto deviance = [&](double share) {
    PeptideModel::Terms terms;
    for (PeptideModel& model : models) model.fit(stats::square(share / (1 - share)), terms);
    return terms.squares > 0 ? terms.logDeterminant + terms.freedom * std::log(terms.squares) : 0;
  };
  deviance(stats::minimize(deviance, 0, 0.999));
  std::vector<SweepResult> results;
  for (PeptideModel& model : models) results.push_back(model.takeResult());
  return results;
}

}  // namespace preciquant::isobaric
