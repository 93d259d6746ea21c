#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/quality/ReplicateScatter.h"
#include "preciquant/methods/response/ResponseCorrection.h"
#include "preciquant/methods/rollup/ProteinRollup.h"
#include "support/LabelFreeSimulator.h"
#include "unit/Testing.h"

namespace preciquant::response {
namespace {

using simulation::LabelFreeStudy;
using simulation::simulateLabelFree;

struct Analysis {
  Layout layout;
  Annotation annotation;
  CorrectionResult result;
};

Analysis analyse(const LabelFreeStudy& study, const CorrectionOptions& options = {},
                 const std::vector<bool>& excluded = {}) {
  Summary summary;
  Analysis analysis{study.layout(), annotate(study.table.identifications, study.table.ions.size(), {}, summary), {}};
  analysis.result = correctResponse(study.table, analysis.layout,
                                    assignRoles(study.table, analysis.annotation, excluded, summary), options);
  return analysis;
}

/// The root mean square of what is left of the true response, apart from what an ion has in common in all its runs.
double remainingResponse(const LabelFreeStudy& study, Method method) {
  const std::vector<double> corrected = analyse(study, {.method = method}).result.intensity;
  std::vector<double> variances;
  for (std::size_t ion = 0; ion < study.table.ions.size(); ++ion) {
    std::vector<double> left;
    for (auto m = study.table.first[ion]; m < study.table.first[ion + 1]; ++m) {
      left.push_back(study.log2Response[m] + std::log2(corrected[m] / study.table.measurements.intensity[m]));
    }
    variances.push_back(stats::variance(left));
  }
  return std::sqrt(stats::mean(variances));
}

ProteinMatrix proteinsOf(const LabelFreeStudy& study, const Analysis& analysis,
                         rollup::ProteinMethod method = rollup::ProteinMethod::RobustFit) {
  const PeptideMatrix peptides =
      sumPeptides(study.table, analysis.result.intensity, analysis.annotation, analysis.layout, PeptideLevel::Ion);
  return rollup::rollUp(peptides, analysis.annotation.groups, analysis.layout.assays.names(), {.method = method})
      .proteins;
}

double medianChange(const ProteinMatrix& matrix, std::string_view prefix) {
  std::vector<double> changes;
  for (std::size_t p = 0; p < matrix.proteins.size(); ++p) {
    const auto v = matrix.values.row(p);
    if (matrix.proteins[p].starts_with(prefix))
      changes.push_back(std::log2(v(1) * v(3) * v(5) / (v(0) * v(2) * v(4))) / 3);
  }
  return stats::median(changes);
}

TEST(ResponseCorrection, RecoversThePlantedDrift) {
  const LabelFreeStudy study = simulateLabelFree({});
  const double median = remainingResponse(study, Method::Median);
  const double pairwise = remainingResponse(study, Method::Pairwise);
  EXPECT_GT(median, 0.2);
  EXPECT_LT(pairwise, 0.7 * median);
  EXPECT_LT(remainingResponse(study, Method::Joint), 0.05);
}

TEST(ResponseCorrection, EachFractionHasItsOwnResponse) {
  EXPECT_LT(remainingResponse(simulateLabelFree({.fractions = 2, .ions = 8000}), Method::Joint), 0.05);
}

TEST(ResponseCorrection, AFourFoldChangeInAFifthOfTheProteinsSurvives) {
  const LabelFreeStudy study = simulateLabelFree({.changedShare = 0.2, .log2Change = 2});
  const ProteinMatrix proteins = proteinsOf(study, analyse(study));
  std::cout << "log2 change: " << medianChange(proteins, "CHANGED")
            << ", constant: " << medianChange(proteins, "CONSTANT") << '\n';
  EXPECT_NEAR(medianChange(proteins, "CHANGED"), 2, 0.1);
  EXPECT_NEAR(medianChange(proteins, "CONSTANT"), 0, 0.1);
}

TEST(ResponseCorrection, WithNoDriftJointIsAsGoodAsScaling) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    const LabelFreeStudy study = simulateLabelFree({.drift = 0, .changedShare = 0, .seed = seed});
    const auto cv = [&](Method method) {
      const Analysis analysis = analyse(study, {.method = method});
      return quality::medianIonCv(study.table, analysis.result.intensity, analysis.layout,
                                  analysis.layout.assays.conditions());
    };
    std::cout << "CV of joint over median: " << cv(Method::Joint) / cv(Method::Median) << '\n';
    EXPECT_NEAR(cv(Method::Joint) / cv(Method::Median), 1, 0.01);
  }
}

TEST(ResponseCorrection, ExcludedProteinsAreCorrectedButDoNotShapeTheFit) {
  LabelFreeStudy study = simulateLabelFree({.ions = 1500});
  std::vector<bool> excluded(study.table.identifications.proteins.size());
  excluded[0] = true;
  for (const Method method : {Method::Joint, Method::Pairwise, Method::Median}) {
    const std::vector<double> before = analyse(study, {.method = method}, excluded).result.intensity;
    EXPECT_NE(before[1], study.table.measurements.intensity[1]);
    study.table.measurements.intensity[0] *= 3;
    const std::vector<double> after = analyse(study, {.method = method}, excluded).result.intensity;
    const std::size_t others = study.table.first[1];
    EXPECT_LT(largestDifference(std::span(after).subspan(others), std::span(before).subspan(others), true), 1e-12);
  }
}

TEST(ResponseCorrection, ThreadsScaleAndRunOrderChangeNothing) {
  const LabelFreeStudy study = simulateLabelFree({.ions = 2500, .seed = 3});
  LabelFreeStudy scaled = study;
  for (double& value : scaled.table.measurements.intensity) value *= 1000;
  LabelFreeStudy reordered = study;
  for (DesignRow& row : reordered.rows) row.fractionGroup = 10 - row.fractionGroup;
  for (const Method method : {Method::Joint, Method::Pairwise, Method::Median}) {
    setThreadCount(1);
    const std::vector<double> expected = analyse(study, {.method = method}).result.intensity;
    setThreadCount(3);
    EXPECT_EQ(analyse(study, {.method = method}).result.intensity, expected);
    EXPECT_LT(largestDifference(analyse(reordered, {.method = method}).result.intensity, expected, true), 1e-7);
    std::vector<double> back = analyse(scaled, {.method = method}).result.intensity;
    for (double& value : back) value /= 1000;
    EXPECT_LT(largestDifference(back, expected, true), 1e-7);
  }
}

TEST(ResponseCorrection, ARunWithFewSharedIonsFallsBackAndIsNamed) {
  LabelFreeStudy study = simulateLabelFree({.ions = 500, .missingShare = 0});
  Measurements& all = study.table.measurements;
  for (std::size_t m = 0; m < all.size(); ++m) {
    if ((all.column[m] == 0 && m > 60) || (all.column[m] == 1 && m > 10)) all.intensity[m] = missing;
  }
  const CorrectionResult result = analyse(study).result;
  EXPECT_THAT(result.summary.warnings(),
              ElementsAre(HasSubstr("uncorrected: 'run0002'"), HasSubstr("only scaled: 'run0001'")));
  EXPECT_EQ(result.intensity[1], all.intensity[1]);
  EXPECT_THAT(result.runs[0].terms, IsEmpty());
}

TEST(ResponseCorrection, OneRunIsRefused) {
  EXPECT_THAT(errorOf<IncompatibleInput>([] { analyse(simulateLabelFree({.samples = 1, .ions = 50})); }),
              HasSubstr("only one run"));
}

TEST(ProteinRollup, TheRobustFitIsMorePreciseThanTheRatioMatrix) {
  const LabelFreeStudy study = simulateLabelFree({.changedShare = 0});
  const Analysis analysis = analyse(study);
  const auto medianCv = [&](rollup::ProteinMethod method) {
    const ProteinMatrix matrix = proteinsOf(study, analysis, method);
    std::vector<double> cvs;
    for (const auto& row : matrix.values.rowwise())
      cvs.push_back(stats::standardDeviation(cellsOf(row)) / stats::mean(cellsOf(row)));
    return stats::median(cvs);
  };
  EXPECT_LT(medianCv(rollup::ProteinMethod::RobustFit), medianCv(rollup::ProteinMethod::RatioMatrix));
}

}  // namespace
}  // namespace preciquant::response
