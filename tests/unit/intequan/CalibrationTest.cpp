#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/core/model/TransitionLibrary.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/intequan/Calibration.h"
#include "support/TargetedSimulator.h"
#include "unit/Testing.h"

namespace preciquant::intequan {
namespace {

struct Targeted {
  Areas areas;
  SamplePlan plan;
};

Targeted targeted(const simulation::TargetedOptions& options) {
  const simulation::Study study = simulation::simulateTargeted(options);
  Layout layout{study.design().assays(), {}, {}};
  for (AssayIndex column = 0; column < study.table.columns.size(); ++column) layout.assayOfColumn.push_back(column / 2);
  Summary summary;
  return {collectAreas(study.table, annotate(study.table.identifications, study.table.ions.size(), {}, summary), layout,
                       summary),
          SamplePlan::of(layout.assays, "", "", layout.assays.conditions())};
}

Panel frozenPanel(TransitionRule rule = TransitionRule::Strongest) {
  const Targeted study = targeted({});
  return calibrate(study.areas, study.plan, Method::InteQuan, {rule}).panel;
}

Quantification apply(const Targeted& study, const Panel& panel, Method method = Method::InteQuan) {
  return quantify(study.areas, panel, study.plan.names, study.plan.lots, {method});
}

/// The targets' median CV within blocks of consecutive assays.
double medianCv(const Quantification& result, std::size_t blockSize) {
  std::vector<double> cvs;
  for (std::size_t p = 0; p < result.isNormalizer.size(); ++p) {
    for (std::size_t first = 0; first < result.factors.size() && !result.isNormalizer[p]; first += blockSize) {
      const auto block = cellsOf(result.proteins.values.row(p).segment(first, blockSize));
      cvs.push_back(stats::standardDeviation(block) / stats::mean(block));
    }
  }
  return stats::median(cvs);
}

TEST(Calibration, FindsThePlantedStableProteinsAndTheirGain) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    const Targeted study = targeted({.seed = seed});
    const Calibration calibration = calibrate(study.areas, study.plan, Method::InteQuan, {});
    EXPECT_THAT(calibration.panel.normalizers(),
                AllOf(testing::SizeIs(6), testing::Each(testing::StartsWith("STABLE"))));
    EXPECT_THAT(calibration.ranking.back().protein, testing::StartsWith("CHANGED"));
    const Gain gain = crossValidate(study.areas, study.plan, Method::InteQuan, {});
    EXPECT_LT(gain.withNormalizers, 0.8 * gain.withoutNormalizers);
  }
}

TEST(Calibration, WithNothingToCorrectThereIsNoGain) {
  const Targeted study = targeted({.aliquots = 2, .handlingCv = 0});
  const Gain gain = crossValidate(study.areas, study.plan, Method::InteQuan, {});
  EXPECT_GT(gain.withNormalizers, gain.withoutNormalizers);
}

TEST(Quantification, InStudyThreeInteQuanToleratesTheVolume) {
  const Targeted study = targeted({.subjects = 6, .aliquots = 2, .pools = 0, .variesVolume = true, .seed = 2});
  const double plain = medianCv(apply(study, frozenPanel(), Method::SisQuan), 6);
  const double normalized = medianCv(apply(study, frozenPanel()), 6);
  std::cout << "SISQuan " << plain << ", InteQuan " << normalized << '\n';
  EXPECT_GT(plain, 0.3);
  EXPECT_NEAR(normalized, 0.058, 0.015);  // The noise of a peptide and two transitions.
}

TEST(Quantification, InStudyOneInteQuanIsBestAndRawAreasAreWorst) {
  const Targeted study = targeted({.subjects = 0, .seed = 3});
  std::vector<double> cvs;
  for (const Method method : {Method::InteQuan, Method::SisQuan, Method::Epn, Method::Raw})
    cvs.push_back(medianCv(apply(study, frozenPanel(), method), 10));
  std::cout << testing::PrintToString(cvs) << '\n';
  EXPECT_EQ(std::ranges::min(cvs), cvs.front());
  EXPECT_EQ(std::ranges::max(cvs), cvs.back());
}

TEST(Quantification, TheRobustRuleLeavesOutAnInterferenceThatTheStrongestCarries) {
  for (const TransitionRule rule : {TransitionRule::Strongest, TransitionRule::Robust}) {
    Targeted study = targeted({.subjects = 2, .pools = 0, .seed = 2});
    const Panel panel = frozenPanel(rule);
    const double clean = apply(study, panel).proteins.values(0, 0);
    study.areas.light(findTransition(study.areas, panel.rows.front().transition), 0) *= 3;
    const Quantification disturbed = apply(study, panel);
    EXPECT_NEAR(disturbed.proteins.values(0, 0) / clean, rule == TransitionRule::Robust ? 1 : 3, 0.05);
    EXPECT_THAT(disturbed.flags, ElementsAre(testing::Field(&Flag::name, "patterns_differ")));
  }
}

TEST(Quantification, EachFaultOfASampleHasItsFlag) {
  Targeted study = targeted({.subjects = 4, .pools = 0, .seed = 2});
  for (std::size_t t = 0; t < study.areas.transitions.size(); ++t) {
    const std::string& protein = study.areas.transitions[t].protein;
    if (protein >= "STABLE01" && protein <= "STABLE04") study.areas.heavy(t, 0) = missing;
    if (protein == "STABLE01") study.areas.light(t, 1) *= 4;
    study.areas.light(t, 2) *= 3;
  }
  const Quantification result = apply(study, frozenPanel());
  std::set<std::pair<AssayIndex, std::string_view>> flags;
  for (const Flag& flag : result.flags) flags.emplace(flag.assay, flag.name);
  EXPECT_THAT(flags, ElementsAre(testing::Pair(0, "missing_heavy"), testing::Pair(0, "too_few_normalizers"),
                                 testing::Pair(1, "normalizers_disagree"), testing::Pair(2, "factor_out_of_range")));
  EXPECT_TRUE(result.proteins.values.col(0).array().isNaN().all());
}

TEST(TransitionLibrary, PairsByTheShiftOfTheLabelWhereNamesSayNothing) {
  const auto library = TransitionLibrary::pairUp("", {{"1", "a", "PEPK", {}, 2, "", "", "", 400, 300},
                                                      {"2", "a", "PEPK", {}, 2, "", "", "", 400, 304.5},
                                                      {"3", "b", "PEPK", {}, 2, "", "heavy", "", 404, 304.5},
                                                      {"4", "b", "PEPK(UniMod:259)", {}, 2, "", "", "", 404, 308}});
  EXPECT_EQ(library.entries[2].pair, 1U);
  EXPECT_EQ(library.entries[3].pair, 0U);
}

}  // namespace
}  // namespace preciquant::intequan
