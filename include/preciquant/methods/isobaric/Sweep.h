#pragma once

#include <span>
#include <vector>

#include "preciquant/core/model/Quantities.h"
#include "preciquant/core/stats/Curve.h"

/// Reporter intensities to relative protein abundances, with no reference channel (Herbrich et al. 2013,
/// doi:10.1021/pr300624g). Plexes are independent: adding one changes no other.
namespace preciquant::isobaric {

enum class Method {
  WeightedSweep,
  PoolMean,            ///< The paper's method 1,
  PoolMedian,          ///< 2,
  MixedModel,          ///< 3,
  LinearModel,         ///< 4,
  MedianSweep,         ///< 5,
  PeptideMeanSweep,    ///< 6,
  PeptideMedianSweep,  ///< and 7.
  JointMixedModel,     ///< Eq. 9. The one exception to independence: all plexes share their variance components.
};

enum class Loading { Median, Mean, None };

struct SweepOptions {
  Method method = Method::WeightedSweep;
  Loading loading = Loading::Median;  ///< Use None when most proteins change.
};

/// The spectra of one plex, sorted by protein and peptide. All but WeightedSweep need them complete.
struct Plex {
  AbundanceMatrix log2;  ///< Spectra by channels: the samples, and then the references.
  Eigen::Index sampleCount = 0;
  std::vector<Eigen::Index> firstSpectrum{0};  ///< Of each peptide.
  std::vector<std::size_t> firstPeptide{0};    ///< Of each protein.

  /// So many proteins, at the end, repeat spectra of the others under another grouping. They are estimated like the
  /// rest, but have no say in the loading or in any variance.
  std::size_t repeatedProteins = 0;

  [[nodiscard]] std::size_t ownProteinCount() const { return proteinCount() - repeatedProteins; }
  [[nodiscard]] std::size_t proteinCount() const { return firstPeptide.size() - 1; }
  [[nodiscard]] std::size_t peptideCount() const { return firstSpectrum.size() - 1; }
};

/// All on the log2 scale, by the plex's channels.
struct SweepResult {
  AbundanceMatrix proteins;
  AbundanceMatrix peptides;
  AbundanceMatrix standardErrors;  ///< Of the proteins. Only WeightedSweep gives them.
  AbundanceMatrix spectrumCounts;
  Eigen::RowVectorXd loadingShift;
  stats::Curve varianceTrend;  ///< By log2 intensity. Only WeightedSweep learns it.
};

std::vector<SweepResult> sweep(std::span<const Plex> plexes, const SweepOptions& options,
                               const Progress& progress = {});

inline bool needsPool(Method method) { return method == Method::PoolMean || method == Method::PoolMedian; }

}  // namespace preciquant::isobaric
