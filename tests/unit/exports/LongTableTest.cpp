#include "preciquant/formats/exports/LongTable.h"
#include "unit/Testing.h"

namespace preciquant::exports {
namespace {

IonTable labelFreeFrom(const std::string& rows, Summary& summary) {
  Scratch scratch;
  const std::string path = scratch.write("t.tsv", "run\tprotein\tsequence\tcharge\trt_seconds\tintensity\n" + rows);
  return readLongTables({path}, Acquisition::LabelFree, {}, summary);
}

TEST(LongTable, LinksRowsByPeptideAndChargeAndCountsWhatItDrops) {
  Summary summary;
  const IonTable table = labelFreeFrom(
      "r10\tA;B\tPEPK\t2\t11\t100\nr2\tA;B\tPEPK\t2\t12\t200\nr2\tC\tPEPK\t2\t12\t200\n"
      "r2\tA\tPEPK\t3\t12\t0\nr2\tA\tAAK\t2\t50\t-1\nr10\tA\tAAK\t2\t50\tInf\n",
      summary);
  EXPECT_EQ(table.columns[0].run, "r2");
  ASSERT_EQ(table.ions.size(), 1U);
  EXPECT_THAT(table.measurements.intensity, ElementsAre(200, 100));
  EXPECT_EQ(table.identifications.peptides[0].proteins.size(), 3U);
  EXPECT_EQ(std::ranges::count(summary.entries(), Summary::Section::Dropped, &Summary::Entry::section), 4);
}

TEST(LongTable, AMisspelledPeptideGetsAWarning) {
  Summary summary;
  labelFreeFrom("a\tA\tPEPK\t2\t1\t5\nb\tA\tpepk\t2\t1\t5\n", summary);
  EXPECT_THAT(summary.warnings(), ElementsAre(HasSubstr("line 3: 'pepk' is not a peptide")));
}

TEST(LongTable, ChannelsMayHaveBecomeDecimals) {
  Scratch scratch;
  Summary summary;
  const std::string path = scratch.write(
      "t", "run,spectrum,protein,sequence,charge,channel,intensity\na,1,P,K,2,1.0,5\nb,1,P,K,2,114.0,5\n");
  const IonTable table = readLongTables({path}, Acquisition::Isobaric, {}, summary);
  EXPECT_EQ(table.columns[0].label, 1);
  EXPECT_EQ(table.columns[1].channel, "114");
}

TEST(LongTable, FaultsNameTheirPlace) {
  Summary summary;
  EXPECT_THAT(errorOf([&] { labelFreeFrom("r\tA\tK\t2\t1\tmany\n", summary); }),
              HasSubstr("t.tsv, line 2: column 'intensity': 'many'"));
  EXPECT_THAT(errorOf([&] { labelFreeFrom("r\tA\tK\t2\t1\t5\nr\tA\tK", summary); }), HasSubstr("truncated"));
  EXPECT_THAT(errorOf<EmptyInput>([&] { labelFreeFrom("", summary); }), HasSubstr("no rows"));
}

}  // namespace
}  // namespace preciquant::exports
