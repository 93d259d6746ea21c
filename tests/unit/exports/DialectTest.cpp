#include "preciquant/core/model/Layout.h"
#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/exports/LongTable.h"
#include "unit/Testing.h"

namespace preciquant::exports {
namespace {

/// The samples are written for these tests, in each program's layout.
class DialectTest : public testing::Test {
 protected:
  static std::string sample(const std::string& name) { return PRECIQUANT_REFERENCE "/../fuzz/samples/" + name; }

  void read(const std::string& name, Acquisition acquisition) {
    table = readLongTables({sample("measurements/" + name)}, acquisition, {}, summary);
  }

  [[nodiscard]] std::vector<std::string> sequences() const {
    std::vector<std::string> found;
    for (const Psm& psm : table.identifications.psms)
      found.push_back(table.identifications.peptides[psm.peptide].sequence);
    return found;
  }

  [[nodiscard]] std::size_t dropped(std::string_view what) const {
    return summary.count(Summary::Section::Dropped, what);
  }

  Summary summary;
  IonTable table;
};

TEST_F(DialectTest, MaxQuantHasMinutesMarksAndTwoNotations) {
  read("maxquant.txt", Acquisition::LabelFree);
  EXPECT_THAT(sequences(), ElementsAre(".(Acetyl)AM(Oxidation)S(Phospho)K"));
  EXPECT_THAT(table.measurements.rt, ElementsAre(630, 660));
  EXPECT_THAT(table.measurements.intensity, ElementsAre(100, 200));
  EXPECT_EQ(dropped("rows marked as decoys"), 1U);
  EXPECT_EQ(dropped("rows marked as contaminants"), 1U);
}

TEST_F(DialectTest, MaxQuantsCorrectedReportersAreNumberedFromOne) {
  read("maxquant-tmt.txt", Acquisition::Isobaric);
  EXPECT_THAT(table.measurements.intensity, ElementsAre(11, 22));
  EXPECT_EQ(table.columns[1].label, 2);
  EXPECT_THAT(errorOf([&] { read("maxquant-tmt.txt", Acquisition::LabelFree); }), HasSubstr("IsobaricSummarizer"));
}

TEST_F(DialectTest, DiaNnGivesRawQuantitiesBelowTheQValue) {
  read("diann.tsv", Acquisition::LabelFree);
  EXPECT_THAT(table.measurements.intensity, ElementsAre(100, 200));
  EXPECT_THAT(table.measurements.rt, ElementsAre(90, 120));
  EXPECT_EQ(dropped("rows above the q-value limit"), 1U);
}

TEST_F(DialectTest, ProteomeDiscovererHasItsModificationsInAColumn) {
  read("discoverer.txt", Acquisition::Isobaric);
  EXPECT_THAT(sequences(), ElementsAre(".(TMT6plex)AM(Oxidation)R(Label:13C(6)15N(4))"));
  EXPECT_DOUBLE_EQ(table.ions[0].purity, 0.75);
  EXPECT_EQ(table.ions[0].rt, 120);
  EXPECT_EQ(table.columns[1].channel, "127N");
  EXPECT_EQ(dropped("rows that are not their spectrum's best hit"), 1U);
  EXPECT_EQ(dropped("identifications of spectra that have two sequences"), 1U);
}

TEST_F(DialectTest, FragPipeCountsASignalOnceHoweverManySpectraItHas) {
  read("fragpipe.tsv", Acquisition::LabelFree);
  EXPECT_EQ(table.columns[0].run, "a.1");
  EXPECT_THAT(sequences(), ElementsAre(".[+42.0106]AM[+15.9949]K"));
  EXPECT_THAT(table.measurements.intensity, ElementsAre(100, 300));
  EXPECT_THAT(table.measurements.rt, ElementsAre(61, 63));
  EXPECT_EQ(table.identifications.peptides[0].proteins.size(), 3U);
}

TEST_F(DialectTest, FragPipesReportersHaveTheSamplesNames) {
  read("fragpipe-tmt.tsv", Acquisition::Isobaric);
  EXPECT_THAT(table.measurements.intensity, ElementsAre(7, 8, 9));
  EXPECT_EQ(table.columns[2].label, 3);
}

TEST_F(DialectTest, MsStatsTmtNumbersItsChannels) {
  read("msstatstmt.csv", Acquisition::Isobaric);
  ASSERT_EQ(table.ions.size(), 1U);
  EXPECT_EQ(table.columns[1].label, 10);
}

TEST_F(DialectTest, LabelFreeTransitionsAreSummedAndCompleted) {
  read("skyline.csv", Acquisition::LabelFree);
  EXPECT_THAT(table.measurements.intensity, ElementsAre(150, 80, testing::DoubleNear(115, 1e-6)));

  EXPECT_THAT(errorOf([&] { read("msstats.csv", Acquisition::LabelFree); }),
              HasSubstr("line 3: these are signals of isotope labels"));
}

TEST_F(DialectTest, NumberedChannelsMeetNamedOnesInOrderOrNotAtAll) {
  Scratch scratch;
  const auto layoutFor = [&](const std::string& rows) {
    const std::string design = scratch.write("d", "Fraction_Group,Fraction,Spectra_Filepath,Label,Sample\n" + rows);
    return applyDesign(table.columns, design::readDesign(design, summary), summary);
  };
  read("fragpipe-tmt.tsv", Acquisition::Isobaric);
  EXPECT_EQ(dropped("rows marked as not for quantification"), 1U);
  const Layout layout = layoutFor("1,1,a,128N,z\n1,1,a,127N,x\n1,1,a,127C,y\n");
  EXPECT_EQ(layout.assays.assays.at(layout.assayOfColumn[0]).name, "x");
  EXPECT_EQ(layout.assays.assays.at(layout.assayOfColumn[2]).name, "z");
  EXPECT_THAT(errorOf([&] { layoutFor("1,1,a,127N,x\n1,1,a,128N,z\n"); }), HasSubstr("cannot be told"));
  layoutFor("1,1,a,1,w\n1,1,a,2,x\n1,1,a,3,y\n1,1,a,4,z\n");
  EXPECT_THAT(summary.warnings(), Contains(HasSubstr("no channel for these samples of the design: 'z'")));
}

TEST_F(DialectTest, SdrfGivesFractionGroupsChannelsAndConditions) {
  const Design design = design::readDesign(sample("tables/sdrf.tsv"), summary);
  EXPECT_THAT(design.assays().values("Sample"), ElementsAre("s1", "s2", "s1", "s2"));
  EXPECT_THAT(design.assays().values("Fraction_Group"), ElementsAre("1", "1", "2", "2"));
  EXPECT_THAT(design.assays().values("Label"), ElementsAre("1", "6", "1", "6"));
  EXPECT_THAT(design.assays().conditions().names, ElementsAre("ill|5", "well"));
  EXPECT_EQ(design.assayOfRow(2), design.assayOfRow(0));
}

}  // namespace
}  // namespace preciquant::exports
