#include "preciquant/app/report/Plots.h"
#include "preciquant/core/base/Text.h"
#include "unit/Testing.h"

namespace preciquant::report {
namespace {

TEST(Plots, ThinningKeepsBothEndsAndSaysSo) {
  EXPECT_THAT(evenSample(101, 3), ElementsAre(0, 50, 100));
  EXPECT_THAT(evenSample(2, 3), ElementsAre(0, 1));
  EXPECT_THAT(thinningNote(101, 3, "ions"), HasSubstr("3 of 101 ions"));
  EXPECT_THAT(thinningNote(3, 3, "ions"), IsEmpty());
}

TEST(Plots, AHistogramCountsEveryKnownValue) {
  EXPECT_THAT(histogram("", std::vector{-1.0, 0.2, 0.6, 1.0, 9.0, missing}, 0, 1, 2).y, ElementsAre(2, 3));
}

TEST(Page, NamesCannotBecomeMarkup) {
  const std::string name = "</script><b>";
  Scratch scratch;
  io::OutputFile file(scratch.path("page"));
  writeReport(file, {{name}, {name}, name, {{name, name, {name}, {name}, {{name}}}}, {{name, {name}, {{{name}}}}}},
              {name}, {});
  file.commit();
  EXPECT_FALSE(contains(scratch.read("page"), "<b>"));
  EXPECT_THAT(scratch.read("page"),
              AllOf(HasSubstr("<li>&lt;/script&gt;&lt;b&gt;"), HasSubstr("One thing needs a look")));
}

}  // namespace
}  // namespace preciquant::report
