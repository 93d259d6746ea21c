#include "preciquant/core/model/Layout.h"
#include "unit/Testing.h"

namespace preciquant {
namespace {

Layout layoutOf(const std::vector<Column>& columns, std::vector<DesignRow> rows) {
  Summary summary;
  return applyDesign(columns, Design("d.tsv", {}, std::move(rows)), summary);
}

TEST(Layout, AssaysFollowTheDesignAndARepeatedSampleGetsItsGroup) {
  const Layout layout = layoutOf({{"c"}, {"a2"}, {"b"}, {"a1"}}, {{"x/a1.raw", 2, 1, 1, "", "S"},
                                                                  {"x/a2.raw", 2, 2, 1, "", "S"},
                                                                  {"b.other", 7, 1, 1, "", "S"},
                                                                  {"c.mzML", 9, 1, 1, "", "T"}});
  EXPECT_THAT(layout.assays.names(), ElementsAre("S_2", "S_7", "T"));
  EXPECT_THAT(layout.assayOfColumn, ElementsAre(2, 0, 1, 0));
  EXPECT_THAT(layout.fractions(), ElementsAre(ElementsAre(3, 2, 0), ElementsAre(1)));
}

TEST(Layout, AMismatchListsTheLeftoversOfBothSides) {
  EXPECT_THAT(
      errorOf<IncompatibleInput>([] {
        layoutOf({{"a"}, {"lost"}}, {{"a.raw", 1}, {"spare.raw", 2}});
      }),
      AllOf(HasSubstr("d.tsv"), HasSubstr("Not in the design: 'lost'"), HasSubstr("Only in the design: 'spare'")));
}

TEST(Layout, RunsOfOneNameAreToldApartByFolder) {
  const Layout layout =
      layoutOf({{"r", "/new/day2/r.mzML"}, {"r_2", "/new/day1/r.mzML"}},
               {{R"(C:\day1\r.raw)", 1, 1, 1, "", "first"}, {R"(C:\day2\r.raw)", 2, 1, 1, "", "second"}});
  EXPECT_THAT(layout.assayOfColumn, ElementsAre(1, 0));
}

TEST(Layout, AnAbsentChannelDoesNotShiftTheLabels) {
  std::vector<DesignRow> rows;
  for (int label = 1; label <= 4; ++label) rows.push_back({"r.raw", 1, 1, label, "", "S" + std::to_string(label)});
  const Layout layout = layoutOf({{"r", "r", "114", 0}, {"r", "r", "116", 0}, {"r", "r", "117", 0}}, rows);
  EXPECT_THAT(layout.assays.names(), ElementsAre("S1", "S3", "S4"));
}

TEST(Design, ContradictionsAreRefused) {
  EXPECT_THAT(errorOf([] { layoutOf({{"a"}}, {{"a", 1}, {"b", 1}}); }), HasSubstr("own Fraction_Group"));
  EXPECT_THAT(errorOf([] { layoutOf({{"a"}}, {{"a", 1}, {"a", 2}}); }), HasSubstr("run 'a' is already"));
}

}  // namespace
}  // namespace preciquant
