#pragma once

#include <algorithm>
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
  std::vector<double> rt;        ///< Joint: copied from the table, where the values of one run lie far apart.
  std::vector<double> mz;
  RunResponse model;

  [[nodiscard]] std::size_t size() const { return ion.size(); }
  [[nodiscard]] double shareAt(std::size_t k) const { return share.empty() ? 1 : share[k]; }
  /// Frees all that the corrected intensities do not need.
  void releaseWorkspace();
};

template <class Runs, class Visit>
void visitByBlocks(std::size_t ionCount, Runs& runs, const Visit& visit) {
  // A block's part of the ion table stays in the cache while the runs take their turns.
  const std::size_t ionsPerBlock = std::clamp<std::size_t>((std::size_t{1} << 16U) / (runs.size() + 1), 256, 2048);
  parallelBlocks(ionCount, ionsPerBlock, [&](std::size_t begin, std::size_t end) {
    for (auto& run : runs) {
      const auto first = std::ranges::lower_bound(run.ion, begin);
      const auto last = static_cast<std::size_t>(std::lower_bound(first, run.ion.end(), end) - run.ion.begin());
      for (auto k = static_cast<std::size_t>(first - run.ion.begin()); k < last; ++k) visit(run, k);
    }
  });
}

/// The runs of one fraction, laid out run by run, which is how all methods read them.
struct Fraction {
  const IonTable* table = nullptr;
  std::vector<IonIndex> ions;  ///< Those with a measurement here. Those of a protein, and of a peptide, are neighbours.
  std::vector<int> runCount;
  std::vector<char> informative;  ///< In two runs or more, and not excluded.
  std::vector<PeptideIndex> peptide;
  std::vector<int> charge;
  /// From 0, or `noIndex`. Where few proteins are known, each unidentified ion counts as one.
  std::vector<std::uint32_t> protein;
  std::size_t proteinCount = 0;
  std::vector<RunData> runs;

  /// Calls `visit(run, k)` for every measurement. The threads share out the ions, and each ion sees its runs in order.
  template <class Visit>
  void forEachMeasurement(const Visit& visit) const {
    visitByBlocks(ions.size(), runs, visit);
  }
  template <class Visit>
  void forEachMeasurement(const Visit& visit) {
    visitByBlocks(ions.size(), runs, visit);
  }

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

}  // namespace preciquant::response
