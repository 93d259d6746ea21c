#include "preciquant/core/stats/Random.h"
#include "preciquant/formats/maps/Readers.h"
#include "preciquant/formats/matrix/MatrixFile.h"
#include "preciquant/formats/matrix/ProteinFile.h"
#include "preciquant/formats/mztab/MzTab.h"
#include "support/LabelFreeSimulator.h"
#include "support/Parsers.h"
#include "support/StudyFiles.h"
#include "unit/Testing.h"

namespace preciquant {
namespace {

constexpr std::array<std::string_view, 22> awkwardParts{"\t", "\"", "'",  "<",     ">",  "&",   "&amp;", "]]>",
                                                        "=",  "-",  "@",  ",",     "%",  "%09", "|",     "é",
                                                        "日", "\n", "NA", "1e999", "-1", "<!--"};

std::string awkwardName(std::size_t number, stats::Random& random) {
  std::string name;
  for (int part = 0; part < 3; ++part) name += awkwardParts[random.below(awkwardParts.size())];
  return std::string(trimmed(name)) + std::to_string(number) + "x";
}

std::string damaged(std::string text, stats::Random& random) {
  for (std::size_t edits = 1 + random.below(3); edits > 0 && !text.empty(); --edits) {
    const std::size_t at = random.below(text.size());
    const std::array<std::string, 3> replacements{"", std::string(awkwardParts[random.below(awkwardParts.size())]),
                                                  text.substr(random.below(text.size()), 40)};
    text.replace(at, random.below(6), replacements[random.below(replacements.size())]);
  }
  return text;
}

TEST(Property, ADamagedFileIsReadOrRefusedWithAnErrorOfOurs) {
  constexpr bool hasArrow = PRECIQUANT_HAS_ARROW != 0;
  Scratch scratch;
  int refused = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(PRECIQUANT_REFERENCE "/../fuzz/samples")) {
    if (entry.is_directory()) continue;
    if (entry.path().extension() == ".parquet" && !hasArrow) continue;
    const std::string group = entry.path().parent_path().filename();
    if (entry.path().extension() != ".found") {
      ASSERT_GT(simulation::parseAs(group, entry.path()), 0) << entry.path();
    }
    std::ostringstream text;
    text << std::ifstream(entry.path()).rdbuf();
    stats::Random random(1);
    for (int trial = 0; trial < 150; ++trial) {
      const std::string path = scratch.write("damaged", trial == 0 ? text.str() : damaged(text.str(), random));
      ASSERT_NO_THROW(refused += simulation::parseAs(group, path) == 0 ? 1 : 0) << scratch.read("damaged");
    }
  }
  EXPECT_GT(refused, 100);
}

TEST(Property, AnyNameSurvivesAMatrixAndAnMzTabCellAndIsNoFormula) {
  Scratch scratch;
  stats::Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    ProteinMatrix matrix;
    for (std::size_t i = 0; i < 3; ++i) {
      matrix.proteins.push_back(awkwardName(i, random));
      matrix.assays.push_back(awkwardName(i, random));
      const std::string cell = mztab::toMzTabText(matrix.proteins.back());
      ASSERT_EQ(mztab::fromMzTabText(cell), matrix.proteins.back());
      ASSERT_EQ(cell.find_first_of("\t\n\""), std::string::npos);
      ASSERT_NE(cell.find_first_of("=+-@"), 0U);
    }
    matrix.values.setConstant(3, 3, random.uniform() + 1);
    io::OutputFile file(scratch.path("matrix"));
    matrix::writeProteinMatrix(file, matrix);
    file.commit();
    Summary summary;
    const ProteinMatrix read = matrix::readProteinFile(file.path(), summary).matrix;
    ASSERT_EQ(read.proteins, matrix.proteins);
    ASSERT_EQ(read.assays, matrix.assays);
    ASSERT_THAT(scratch.read("matrix"), testing::Not(testing::ContainsRegex("^protein\t\"?[=@-]")));
  }
}

TEST(Property, AnyNameSurvivesConsensusXmlWhereverItsPiecesEnd) {
  Scratch scratch;
  stats::Random random(3);
  for (int trial = 0; trial < 50; ++trial) {
    IonTable original = simulation::simulateLabelFree({.samples = 2, .ions = 12}).table;
    std::vector<Protein>& proteins = original.identifications.proteins;
    for (std::size_t p = 0; p < proteins.size(); ++p) proteins[p].accession = awkwardName(p, random);
    simulation::writeConsensus(scratch.path("map"), original);
    maps::Carryover carryover;
    Summary summary;
    IonTable read;
    maps::readConsensusXml(scratch.path("map"), read, {carryover, summary, {}, 1 + random.below(3000)});
    ASSERT_EQ(read.measurements.rt, original.measurements.rt);
    ASSERT_TRUE(
        std::ranges::equal(read.identifications.proteins, proteins, {}, &Protein::accession, &Protein::accession));
  }
}

}  // namespace
}  // namespace preciquant
