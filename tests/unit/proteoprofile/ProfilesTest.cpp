#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/methods/proteoprofile/Profiles.h"
#include "preciquant/methods/proteoprofile/StableMedians.h"
#include "support/LabelFreeSimulator.h"
#include "unit/Testing.h"

namespace preciquant::proteoprofile {
namespace {

// The numbers of the first two tests are from IRIC's ProteoProfile technical documentation.
TEST(Profiles, TheDocumentsFiveClustersGiveThreePeptides) {
  IonTable table;
  table.columns = {{"run"}};
  for (const auto& [sequence, charge, intensity, protein] : {std::tuple{"PP(Phospho)PPP", 2, 10000, "A"},
                                                             {"PPPPP", 2, 20000, "A"},
                                                             {"PPPPP", 4, 30000, "A"},
                                                             {"PPGGG", 3, 40000, "A"},
                                                             {"PGP(Phospho)GP", 2, 50000, "B"}}) {
    table.measurements.add(0, intensity, 0, 0);
    simulation::identify(table.identifications, table.addIon({.charge = charge}), 0, sequence, protein, {});
  }
  Summary summary;
  const PeptideMatrix peptides =
      sumPeptides(table, table.measurements.intensity, annotate(table.identifications, 5, {}, summary),
                  layoutWithoutDesign(table.columns), PeptideLevel::UnmodifiedSequence);
  std::map<std::string, double> found;
  for (std::size_t row = 0; row < peptides.rows.size(); ++row)
    found[peptides.rows[row].sequence] = peptides.values(row, 0);
  EXPECT_EQ(found, (std::map<std::string, double>{{"PPPPP", 60000}, {"PPGGG", 40000}, {"PGPGP", 50000}}));
}

TEST(Profiles, TheDocumentsAlbuminLosesItsOutlier) {
  const Eigen::RowVectorXd truth{{0.0, 0.0, 0.5, 1.3, 2.7, 5.3, 10.3, 26.7, 53.2}};
  const AbundanceMatrix percent{
      {1.0, 6.2, 2.2, 34.6, 26.6, 8.7, 5.6, 2.1, 13.0},  // NDTVTIR
      {0.0, 2.3, 3.7, 2.8, 3.2, 3.7, 7.8, 25.4, 51.3},   {5.9, 2.8, 5.3, 3.6, 5.2, 4.7, 4.7, 21.8, 46.0},
      {0.2, 0.2, 0.3, 0.8, 1.4, 4.1, 10.6, 27.9, 54.5},  {0.6, 0.5, 0.5, 0.9, 1.7, 3.9, 8.9, 25.2, 57.9},
      {0.4, 0.8, 0.2, 0.7, 1.8, 4.0, 9.8, 26.3, 56.0},   {0.0, 0.0, 0.0, 0.8, 1.3, 3.6, 7.6, 25.3, 61.4},
      {1.1, 0.9, 1.1, 1.8, 2.7, 4.5, 10.2, 27.2, 50.5},  {0.8, 1.0, 0.6, 0.9, 1.6, 4.1, 10.1, 25.0, 55.9},
      {1.1, 3.7, 0.0, 0.0, 1.1, 1.5, 6.3, 23.7, 62.7},   {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 12.8, 31.5, 55.7},
      {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 100.0},   {0.0, 0.0, 0.0, 0.0, 0.0, 12.6, 13.7, 27.2, 46.5},
      {0.0, 0.0, 0.0, 0.0, 0.0, 12.6, 17.2, 24.9, 45.2}, {0.0, 0.0, 0.0, 0.0, 0.0, 5.3, 12.8, 21.2, 60.6}};
  const ProteinProfile profile = profileProtein(percent * 1e4);
  const double closeness = 100 - (100 * profile.shares - truth).cwiseAbs().sum() / 2;
  std::cout << "closeness " << closeness << ", weights " << 100 * profile.weights.transpose() << '\n';
  EXPECT_EQ(profile.weights(0), 0);
  EXPECT_GE(closeness, 95.5);
  EXPECT_NEAR(profile.shares.sum(), 1, 1e-12);
}

TEST(Profiles, OfTwoPeptidesThatContradictEachOtherTheStrongerRemains) {
  EXPECT_THAT(profileProtein(AbundanceMatrix{{1e4, 0}, {0, 1e6}}).weights, ElementsAre(0, 1));
}

TEST(Profiles, ReplicatesAreAveragedAndFoldChangesSigned) {
  const PeptideMatrix peptides{{{"AK", 0, "P", 0}}, AbundanceMatrix{{100, 300, missing, 600}}};
  const auto profiles = profileProteins(peptides, 1, Levels::of({"a", "a", "a", "b"}), 1);
  EXPECT_DOUBLE_EQ(profiles.at(0).shares(0), 0.25);
  EXPECT_DOUBLE_EQ(signedFoldChange(0.75, 0.25), 3);
  EXPECT_DOUBLE_EQ(signedFoldChange(0.25, 0.75), -3);
  EXPECT_TRUE(isMissing(signedFoldChange(1, 0)));
}

TEST(StableMedians, UndoesLoadingAndLeavesTooLittleDataAlone) {
  for (const std::size_t ions : {200, 5}) {
    const auto study = simulation::simulateLabelFree(
        {.ions = ions, .drift = 0, .noise = 0, .outlierShare = 0, .missingShare = 0, .changedShare = 0});
    const StableMedianResult result = normalizeByStableMedians(study.table, study.layout(), std::vector<bool>(ions));
    if (ions == 5) {
      EXPECT_EQ(result.intensity, study.table.measurements.intensity);
      EXPECT_THAT(result.summary.warnings(), ElementsAre(HasSubstr("too few")));
    } else {
      EXPECT_NEAR(result.intensity[0] / result.intensity[5], 1, 1e-9);
    }
  }
}

}  // namespace
}  // namespace preciquant::proteoprofile
