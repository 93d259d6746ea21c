#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Random.h"
#include "preciquant/methods/assess/Comparison.h"
#include "preciquant/methods/assess/PanelEvaluation.h"
#include "unit/Testing.h"

namespace preciquant::assess {
namespace {

// CVs in percent from Tables 2 and 3 of Li et al. 2015, doi:10.1186/1559-0275-12-3.
TEST(Comparison, ReproducesThePapersSignTestsAndMedians) {
  using Cvs = std::vector<double>;
  const Cvs inteQuan{8.8, 16.8, 12.6, 10.7, 11.1, 13.1, 6.8, 5.0, 6.6, 6.9, 4.1, 8.8, 11.6, 5.7, 9.9, 10.0};
  const Cvs sisQuan{9.6, 25.2, 17.8, 15.4, 13.6, 18.9, 11.4, 12.3, 13.6, 7.1, 8.0, 13.0, 18.3, 11.6, 17.8, 9.1};
  const Cvs epn{15.0, 21.9, 20.3, 12.1, 9.6, 6.9, 16.7, 16.7, 17.7, 6.8, 21.1, 8.8, 19.6, 5.7, 19.6, 13.5};
  const Cvs raw{24.1, 28.0, 27.2, 19.7, 20.2, 19.1, 22.5, 23.3, 28.6, 17.2, 31.8, 19.4, 22.5, 12.4, 21.7, 20.5};
  const Cvs inteQuanIII{7.8, 7.3, 10.4, 9.6, 10.7, 11.3, 11.5, 12.4, 15.1, 13.9, 4.6, 5.6, 21.5, 13.5, 25.5, 4.2};
  const Cvs sisQuanIII{35.0, 33.6, 38.5, 32.2, 26.6, 34.9, 33.7, 42.3, 35.4, 38.9, 35.3, 31.1, 45.7, 41.5, 52.3, 31.3};
  const Cvs inteQuanPooled{10.6, 16.7, 16.6, 31.8, 10.6, 11.8, 13.6, 9.6, 11.2, 10.5, 7.8, 8.5, 22.9, 20.5, 33.3, 12.1};
  const Cvs sisQuanPooled{12.8, 18.8, 17.5, 15.5, 15.2, 12.6, 18.4, 14.9,
                          14.9, 16.6, 11.9, 13.9, 25.3, 21.6, 37.7, 9.6};
  for (const auto& [worse, better, medianWorse, medianBetter, reduction, p] :
       {std::tuple{sisQuan, inteQuan, 13.3, 9.3, 4.9, "0.00052"},
        {epn, sisQuan, 15.9, 13.3, 1.6, "0.8"},
        {raw, epn, 22.1, 15.9, 7.3, "3.1e-05"},
        {sisQuanIII, inteQuanIII, 35.1, 11.0, 25.9, "3.1e-05"},
        {sisQuanPooled, inteQuanPooled, 15.3, 11.9, 3.0, "0.0042"}}) {
    const PairedCvs paired = comparePaired(worse, better);
    constexpr double rounding = 0.101;  // Of the table's entries, and then of its median.
    EXPECT_EQ(formatNumber(paired.signTestP, 2), p);
    EXPECT_NEAR(paired.medianReduction, reduction, rounding);
    EXPECT_NEAR(stats::median(worse), medianWorse, rounding);
    EXPECT_NEAR(stats::median(better), medianBetter, rounding);
  }
}

/// Odd samples are positive. The first tenth of the proteins is higher in them by `effect`, on the natural log scale.
ProteinMatrix noisyMatrix(std::size_t proteins, std::size_t samples, double noise, double effect, std::uint64_t seed) {
  stats::Random random(seed);
  ProteinMatrix matrix{{}, std::vector<std::string>(samples), AbundanceMatrix(proteins, samples), {}};
  for (std::size_t p = 0; p < proteins; ++p) {
    matrix.proteins.push_back("P" + std::to_string(p));
    for (std::size_t s = 0; s < samples; ++s)
      matrix.values(p, s) = std::exp(random.normal(10 * p < proteins && s % 2 == 1 ? effect : 0, noise));
  }
  return matrix;
}

/// Samples 2k and 2k + 1 are of different classes. Each subject has `replicates` samples.
ClassLabels alternatingLabels(std::size_t samples, std::size_t replicates = 1) {
  ClassLabels labels{"yes", "no", indices(samples), {}, {}};
  std::vector<std::string> subjects;
  for (std::size_t s = 0; s < samples; ++s) {
    labels.isPositive.push_back(s % 2 == 1);
    subjects.push_back(std::to_string(s % (samples / replicates)));
  }
  labels.subjects = Levels::of(subjects);
  return labels;
}

TEST(Comparison, AResultThatOnlyShrinksDoesNotWin) {
  const Levels conditions = Levels::of({"a", "b", "a", "b", "a", "b", "a", "b"});
  const ReplicatePlan plan{"condition", conditions, conditions, {}};
  const ProteinMatrix noisy = noisyMatrix(300, 8, 0.2, 1, 1);
  const auto verdictOn = [&](const ProteinMatrix& other) {
    return compareResults({"noisy", noisy, measurePrecision(noisy, plan, {})},
                          {"other", other, measurePrecision(other, plan, {})}, plan)
        .verdict;
  };
  ProteinMatrix shrunk = noisy;
  shrunk.values = noisy.values.cwiseSqrt();
  EXPECT_THAT(verdictOn(shrunk), AllOf(testing::StartsWith("No gain: other"), HasSubstr("50% smaller")));
  EXPECT_THAT(verdictOn(noisyMatrix(300, 8, 0.1, 1, 2)), testing::StartsWith("other is more precise"));
  EXPECT_THAT(verdictOn(noisy), testing::StartsWith("Neither"));
}

TEST(Precision, FoldChangesAndDriftFollowTheirEquations) {
  const Levels all = Levels::of({"a", "a", "a", "a"});
  const Precision precision =
      measurePrecision({{"P"}, {"1", "2", "3", "4"}, AbundanceMatrix{{1, 4, 16, missing}}, {}}, {"", all, all, {}}, {});
  EXPECT_NEAR(precision.rootMeanSquareFoldChange, std::exp2(std::sqrt(8.0 / 3)), 1e-12);
  EXPECT_NEAR(precision.medianFoldChange, 4, 1e-12);
  EXPECT_THAT(precision.drift, ElementsAre(testing::Field(&Drift::mean, -0.75), testing::Field(&Drift::mean, 0),
                                           testing::Field(&Drift::mean, 3)));
  EXPECT_NEAR(concordance(std::vector{1.0, 2.0, 3.0}, std::vector{2.0, 3.0, 4.0}), 4.0 / 7, 1e-12);
}

TEST(PanelEvaluation, ReplicatesAndSelectionLeakNothing) {
  std::vector<double> aucs;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    ProteinMatrix matrix = noisyMatrix(200, 80, 0.3, 0, seed);
    matrix.values.rightCols(40) = matrix.values.leftCols(40);
    Summary summary;
    aucs.push_back(evaluatePanels({&matrix, 1}, alternatingLabels(80, 2), {.splits = 200}, summary).front().auc.value);
  }
  EXPECT_NEAR(stats::mean(aucs), 0.5, 0.1);
}

TEST(PanelEvaluation, SeparableClassesGetAPenalisedModelAndThreadsChangeNothing) {
  const ProteinMatrix matrix = noisyMatrix(30, 24, 0.1, 2, 1);
  std::vector<Evaluation> evaluations;
  for (const int threads : {1, 3}) {
    setThreadCount(threads);
    Summary summary;
    evaluations.push_back(evaluatePanels({&matrix, 1}, alternatingLabels(24),
                                         {.kind = Classifier::Kind::Logistic, .splits = 100}, summary)
                              .front());
    EXPECT_THAT(summary.warnings(), ElementsAre(HasSubstr("too many proteins"), HasSubstr("separate the classes")));
  }
  EXPECT_EQ(evaluations[0].auc.value, 1);
  EXPECT_LT(evaluations[0].auc.low, 1);
  EXPECT_EQ(evaluations[0].heldOutScores, evaluations[1].heldOutScores);
}

}  // namespace
}  // namespace preciquant::assess
