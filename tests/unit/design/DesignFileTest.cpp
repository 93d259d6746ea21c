#include "preciquant/formats/design/DesignFile.h"
#include "unit/Testing.h"

namespace preciquant::design {
namespace {

Design designFrom(std::string_view text) {
  Scratch scratch;
  Summary summary;
  return readDesign(scratch.write("design.tsv", text), summary);
}

TEST(DesignFile, BothLayoutsGiveTheSameAssays) {
  for (const char* text : {"Fraction_Group\tFraction\tSpectra_Filepath\tSample\tDose\n# note\n"
                           "1\t1\ta.mzML\tliver\t0.5\n1\t2\tb.mzML\tliver\t0.5\n2\t1\tc.mzML\tSample\tNA\n",
                           "Fraction_Group\tFraction\tSpectra_Filepath\tLabel\tSample\n"
                           "1\t1\ta.mzML\t1\tliver\n1\t2\tb.mzML\t1\tliver\n2\t1\tc.mzML\t1\tSample\n\t\t\t\t\n"
                           "Sample\tDose\t\t\t\nSample\t\nliver\t0.5\n"}) {
    const Design design = designFrom(text);
    EXPECT_THAT(design.assays().names(), ElementsAre("liver", "Sample"));
    EXPECT_THAT(design.assays().values("dose"), ElementsAre("0.5", ""));
    EXPECT_EQ(design.rows()[1].fraction, 2);
  }
}

TEST(DesignFile, FaultsNameTheirPlace) {
  const std::string header = "Fraction_Group\tFraction\tSpectra_Filepath\tSample\n";
  EXPECT_THAT(errorOf([&] { designFrom(header + "1\t1\ta\tS\nx\t1\tb\tT\n"); }),
              HasSubstr("design.tsv, line 3: column 'Fraction_Group'"));
  EXPECT_THAT(errorOf([&] { designFrom(header + "1\t1\ta\tS\n\nSample\tDose\nT\t1\n"); }),
              HasSubstr("line 2: sample 'S' is not in"));
  EXPECT_THAT(errorOf([&] { designFrom("Fraction_Group\tFraction\n1\t1\n"); }), HasSubstr("needs a column 'file'"));
}

}  // namespace
}  // namespace preciquant::design
