#include <map>

#include "preciquant/formats/matrix/ProteinFile.h"
#include "preciquant/formats/mztab/MzTab.h"
#include "unit/Testing.h"

namespace preciquant::mztab {
namespace {

TEST(MzTabWriter, StudyVariablesAreTheMeansOfTheirAssays) {
  const std::vector<Column> columns{{"a", "a.raw"}, {"b", "b.raw"}, {"c", "c.raw"}, {"d", "d.raw"}};
  const Layout layout = layoutWithoutDesign(columns);
  const ProteinMatrix proteins{{"P1"}, layout.assays.names(), AbundanceMatrix{{1, 2, 6, missing}}, {2}};
  const ProcessingRecord record{"Tool", "1"};
  const Scratch scratch;
  io::OutputFile file(scratch.path("out"));
  writeMzTab(file, {.description = "test",
                    .record = &record,
                    .assays = &layout.assays,
                    .runs = MzTabRuns::of(columns, layout),
                    .studyVariables = Levels::of({"x", "x", "x", "y"}),
                    .proteins = &proteins});
  file.commit();

  const std::string text = scratch.read("out");
  std::map<std::string_view, std::vector<std::string_view>> lines;
  for (const std::string_view line : split(text, "\n")) lines[line.substr(0, 3)] = split(line, "\t");
  ASSERT_EQ(lines["PRH"].size(), lines["PRT"].size());
  const auto abundance = [&](const std::string& column) {
    return lines["PRT"].at(std::ranges::find(lines["PRH"], "protein_abundance_" + column) - lines["PRH"].begin());
  };
  EXPECT_EQ(abundance("study_variable[1]"), "3");
  EXPECT_NEAR(parseDouble(abundance("stdev_study_variable[1]")).value_or(0), std::sqrt(7), 1e-8);
  EXPECT_NEAR(parseDouble(abundance("std_error_study_variable[1]")).value_or(0), std::sqrt(7.0 / 3), 1e-8);
  EXPECT_EQ(abundance("study_variable[2]"), "null");

  Summary summary;
  const ProteinMatrix back = matrix::readProteinFile(scratch.path("out"), summary).matrix;
  EXPECT_EQ(largestDifference(cellsOf(back.values), cellsOf(proteins.values)), 0);
}

}  // namespace
}  // namespace preciquant::mztab
