#include "preciquant/core/identify/BestHits.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/isobaric/Summarization.h"
#include "support/IsobaricSimulator.h"
#include "unit/Testing.h"

namespace preciquant::isobaric {
namespace {

using simulation::IsobaricStudy;
using simulation::simulateIsobaric;

Summarization summarized(const IsobaricStudy& study, const SummarizationOptions& options = {}) {
  Summary summary;
  const Layout layout = study.layout();
  return summarize(study.table, resolvePeptides(study.table.identifications, study.table.ions.size(), {}, summary),
                   layout, channelRoles(layout.assays), options);
}

TEST(Summarization, OnIdenticalSamplesThePoolMethodsAreTheLeastPreciseAndTheDefaultTheMost) {
  using enum Method;
  const IsobaricStudy study = simulateIsobaric({.plexes = 4, .hasPool = true, .proteins = 400, .biologicalSd = 0});
  const auto rootMeanSquare = [&](Method method) {
    const AbundanceMatrix values = summarized(study, {{method}}).proteins.values;
    std::vector<double> squares;
    for (Eigen::Index cell = 0; cell < values.size(); ++cell) {
      if (cell % 8 != 0) squares.push_back(stats::square(std::log2(values(cell))));
    }
    return std::sqrt(stats::mean(squares));
  };
  const double pool = std::min(rootMeanSquare(PoolMean), rootMeanSquare(PoolMedian));
  for (const Method method :
       {MixedModel, JointMixedModel, LinearModel, MedianSweep, PeptideMeanSweep, PeptideMedianSweep}) {
    EXPECT_LT(rootMeanSquare(method), 0.8 * pool);
    EXPECT_LT(rootMeanSquare(WeightedSweep), rootMeanSquare(method));
  }
}

TEST(Summarization, StandardErrorsDescribeTheErrors) {
  const IsobaricStudy study =
      simulateIsobaric({.plexes = 1, .channels = 10, .proteins = 1500, .detectionLimit = 0, .linkedProteins = 0});
  const Summarization result = summarized(study);
  std::vector<double> covered;
  for (Eigen::Index p = 0; p < study.log2Truth.rows(); ++p) {
    const auto truth = study.log2Truth.row(p).array() - study.log2Truth.row(p).mean();
    for (Eigen::Index c = 0; c < 10; ++c)
      covered.push_back(std::abs(std::log2(result.proteins.values(p, c)) - truth(c)) <
                        1.96 * result.standardErrors(p, c));
  }
  std::cout << "coverage of 95% intervals: " << stats::mean(covered) << '\n';
  EXPECT_NEAR(stats::mean(covered), 0.95, 0.03);
}

TEST(Summarization, AddingAPlexChangesNoOtherEvenWhereItSplitsAProteinGroup) {
  IsobaricStudy small = simulateIsobaric({.plexes = 1, .proteins = 40});
  IsobaricStudy large = simulateIsobaric({.plexes = 2, .proteins = 40});
  for (IsobaricStudy* study : {&small, &large}) {
    Identifications& ids = study->table.identifications;
    const ProteinIndex twin = ids.addProtein("TWIN");
    for (Peptide& peptide : ids.peptides) {
      if (peptide.proteins.front() == 0) peptide.proteins.push_back(twin);
    }
  }
  Identifications& ids = large.table.identifications;
  ids.psms.back().peptide = ids.addPeptide("TWINK", std::vector{ids.addProtein("TWIN")});
  ids.psms[ids.psms.size() - 2].peptide = ids.addPeptide("LINKEDK", std::vector{ProteinIndex{0}});
  for (const Method method : {Method::WeightedSweep, Method::MixedModel, Method::MedianSweep}) {
    const ProteinMatrix before = summarized(small, {{method}}).proteins;
    ProteinMatrix after = summarized(large, {{method}}).proteins;
    after.keepRows(findProteins(after.proteins, before.proteins, "rows"));
    after.keepColumns(indices(8));
    EXPECT_EQ(largestDifference(cellsOf(before.values), cellsOf(after.values)), 0);
  }
}

TEST(Sweep, MissingChannelsDoNotBiasTheCentreAndThePoolStaysOutOfIt) {
  const Plex plex{AbundanceMatrix{{10, 11, 12, 13, 20}, {missing, missing, 7, 8, 15}, {missing, 6, 7, 8, missing}},
                  4,
                  {0, 3},
                  {0, 1}};
  const SweepResult result = sweep({&plex, 1}, {.loading = Loading::None}).front();
  EXPECT_LT(largestDifference(cellsOf(result.proteins), std::vector{-1.5, -0.5, 0.5, 1.5, 8.5}), 1e-9);
  EXPECT_THAT(cellsOf(result.spectrumCounts), ElementsAre(1, 2, 3, 3, 2));
}

TEST(Summarization, FiltersAreCountedAndALossOfMostSpectraIsLoud) {
  const IsobaricStudy study = simulateIsobaric({.plexes = 1, .interferenceShare = 0.7});
  const Summary summary = summarized(study, {.leastPurity = 0.7}).summary;
  EXPECT_EQ(summary.count(Summary::Section::Dropped, "spectra below the purity limit"),
            std::ranges::count(study.table.ions, 0.5, &Ion::purity));
  EXPECT_THAT(summary.warnings(), Contains(HasSubstr("MOST SPECTRA ARE LOST")));
  EXPECT_THAT(errorOf([&] { summarized(study, {.leastIntensity = 1e12}); }), HasSubstr("below the intensity limit"));
  EXPECT_THAT(errorOf([&] { summarized(study, {{Method::PoolMean}}); }), HasSubstr("need a reference channel"));
}

TEST(Summarization, AnEmptyChannelAndOneThatWasSetToOneAreExplained) {
  IsobaricStudy study = simulateIsobaric({.plexes = 1, .detectionLimit = 0});
  std::vector<double>& values = study.table.measurements.intensity;
  for (std::size_t m = values.size(); m-- > 0;) values[m] = m % 8 == 7 ? missing : values[m] / values[m - m % 8];
  const Summarization result = summarized(study, {{Method::MedianSweep}});
  EXPECT_THAT(result.summary.warnings(),
              ElementsAre(HasSubstr("Channel 113 of plex 1"), HasSubstr("treated as empty")));
  EXPECT_EQ(result.proteins.values.array().isNaN().count(), result.proteins.values.rows());
}

}  // namespace
}  // namespace preciquant::isobaric
