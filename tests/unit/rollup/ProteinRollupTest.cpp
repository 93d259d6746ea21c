#include "preciquant/methods/rollup/ProteinRollup.h"
#include "unit/Testing.h"

namespace preciquant::rollup {
namespace {

RollupResult rollUpOneProtein(const AbundanceMatrix& values, ProteinMethod method) {
  PeptideMatrix peptides{{}, values};
  for (Eigen::Index i = 0; i < values.rows(); ++i) peptides.rows.push_back({std::string(i + 1, 'A'), 2, "P", 0});
  return rollUp(peptides, {{"P"}, {}}, {"a", "b", "c"}, {.method = method});
}

TEST(ProteinRollup, TheRatioMatrixGivesGeometricMeansOfMedianRatios) {
  // The median ratios are b/a = 2, c/a = 4 and c/b = 1.5, which are inconsistent.
  const auto values =
      rollUpOneProtein(AbundanceMatrix{{1, 2, 3}, {1, 4, 4}, {1, 1, 8}}, ProteinMethod::RatioMatrix).proteins.values;
  EXPECT_NEAR(values(0, 1) / values(0, 0), std::cbrt(2 / 1.5) / std::cbrt(1.0 / 8), 1e-12);
  EXPECT_NEAR(values(0, 2) / values(0, 0), std::cbrt(4 * 1.5) / std::cbrt(1.0 / 8), 1e-12);
}

TEST(ProteinRollup, ChainsBridgeMissingPairsButAStraySampleIsReported) {
  for (const ProteinMethod method : {ProteinMethod::RobustFit, ProteinMethod::RatioMatrix}) {
    const auto chained = rollUpOneProtein(AbundanceMatrix{{1, 2, missing}, {missing, 10, 30}}, method).proteins.values;
    EXPECT_NEAR(chained(0, 2) / chained(0, 0), 6, 1e-9);
    const RollupResult stray =
        rollUpOneProtein(AbundanceMatrix{{1, 2, missing}, {3, 6, missing}, {missing, missing, 5}}, method);
    EXPECT_LT(largestDifference(cellsOf(stray.proteins.values), std::vector{4.0, 8.0, missing}), 1e-9);
    EXPECT_THAT(stray.summary.warnings(), ElementsAre(HasSubstr("'c'")));
  }
}

}  // namespace
}  // namespace preciquant::rollup
