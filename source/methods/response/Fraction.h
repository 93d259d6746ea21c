#pragma once

#include <span>
#include <vector>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/methods/response/ResponseCorrection.h"

namespace preciquant::response {

/// One run's usable measurements, by ascending ion.
struct RunData {
  ColumnIndex column = 0;
  std::vector<IonIndex> ion;  ///< Indices into `Fraction::ions`.
  std::vector<MeasurementIndex> measurement;
  std::vector<double> log2;
  std::vector<double> response;  ///< log2, as fitted so far.
  std::vector<float> ownChange;  ///< Joint: how the ion's protein differs in this run, by its other peptides.
  std::vector<float> share;      ///< Of the ion's sum over the sample's fractions. Empty without fractions.
  RunResponse model;

  [[nodiscard]] std::size_t size() const { return ion.size(); }
  [[nodiscard]] double shareAt(std::size_t k) const { return share.empty() ? 1 : share[k]; }
  /// Frees all that the corrected intensities do not need.
  void releaseWorkspace();
};

/// The runs of one fraction, laid out run by run, which is how all methods read them.
struct Fraction {
  const IonTable* table = nullptr;
  std::vector<IonIndex> ions;  ///< Those with a measurement here. Those of a protein, and of a peptide, are neighbours.
  std::vector<int> runCount;
  std::vector<char> informative;  ///< In two runs or more, and not excluded.
  std::vector<PeptideIndex> peptide;
  /// From 0, or `noIndex`. Where few proteins are known, each unidentified ion counts as one.
  std::vector<std::uint32_t> protein;
  std::size_t proteinCount = 0;
  std::vector<RunData> runs;

  /// Calls `visit(run, k)` for every measurement. The threads share out the ions, and each ion sees its runs in order.
  template <class Visit>
  void forEachMeasurement(const Visit& visit) const;

  /// Each ion's mean corrected log2 intensity.
  [[nodiscard]] std::vector<double> meanLevels() const;
};

/// One `Fraction` for each list of columns.
std::vector<Fraction> splitIntoFractions(const IonTable& table, const std::vector<std::vector<ColumnIndex>>& columns,
                                         const IonRoles& roles);

/// Sets each run's `log2` to its own intensities.
void takeLogarithms(Fraction& fraction);

void scaleByMedians(Fraction& fraction);
void correctPairwise(Fraction& fraction, const CorrectionOptions& options, Summary& summary);

/// Decides how much of a fit a run with so many shared ions can bear.
RunResponse::Fit affordableFit(std::size_t sharedIons, const CorrectionOptions& options);

template <class Visit>
void Fraction::forEachMeasurement(const Visit& visit) const {
  constexpr std::size_t ionsPerBlock = 2048;
  parallelBlocks(ions.size(), ionsPerBlock, [&](std::size_t begin, std::size_t end) {
    for (const RunData& run : runs) {
      auto k = static_cast<std::size_t>(std::ranges::lower_bound(run.ion, begin) - run.ion.begin());
      for (; k < run.size() && run.ion[k] < end; ++k) visit(run, k);
    }
  });
}

}  // namespace preciquant::response
