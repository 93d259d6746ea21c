#include "preciquant/formats/maps/ConsensusWriter.h"
#include "preciquant/formats/maps/Readers.h"
#include "support/LabelFreeSimulator.h"
#include "support/StudyFiles.h"
#include "unit/Testing.h"

namespace preciquant::maps {
namespace {

/// Reads consensusXML files, and writes them again with doubled intensities.
class ConsensusXmlTest : public testing::Test {
 protected:
  IonTable read(const std::vector<std::string>& names, Carryover& carryover) {
    IonTable table;
    for (const std::string& name : names) readConsensusXml(scratch.path(name), table, {carryover, summary, {}, 2000});
    return table;
  }

  IonTable read(const std::string& name) {
    Carryover carryover;
    return read({name}, carryover);
  }

  void doubleInto(const std::string& output, const std::vector<std::string>& inputs,
                  const std::function<void()>& afterReading = {}) {
    Carryover carryover;
    const IonTable table = read(inputs, carryover);
    if (afterReading) afterReading();
    std::vector<double> doubled = table.measurements.intensity;
    for (double& value : doubled) value *= 2;
    io::OutputFile file(scratch.path(output));
    writeConsensusXml(file, {table, doubled, carryover, {"Doubler", "1", "2000-01-01T00:00:00", {}, {}, {}, {}}},
                      summary);
    file.commit();
  }

  Scratch scratch;
  Summary summary;
};

TEST_F(ConsensusXmlTest, TheModelSurvivesWritingAndReading) {
  const IonTable original = simulation::simulateLabelFree({.ions = 200}).table;
  simulation::writeConsensus(scratch.path("a.gz"), original);
  const IonTable table = read("a.gz");
  EXPECT_EQ(table.first, original.first);
  EXPECT_EQ(table.measurements.column, original.measurements.column);
  EXPECT_EQ(table.measurements.rt, original.measurements.rt);
  EXPECT_LT(largestDifference(table.measurements.intensity, original.measurements.intensity, true), 1e-9);
  EXPECT_EQ(table.identifications.peptides.back().sequence, original.identifications.peptides.back().sequence);
}

TEST_F(ConsensusXmlTest, PassingThroughChangesOnlyIntensitiesAndKeepsWhatItDoesNotKnow) {
  scratch.write("in", R"(<consensusXML version="1.7"><future a="1"/><mapList count="1"><map id="4" name="r"/></mapList>
<consensusElementList><consensusElement id='e_9' novel="a>b"><centroid rt="1" mz="2" it="5"/><groupedElementList><!-- it="1" -->
<element it = '5' map="4" id="1" rt="1" mz="2"/><element map="4" id="2" rt="1" mz="2" it="0"/></groupedElementList></consensusElement>
</consensusElementList></consensusXML>)");
  doubleInto("out", {"in"});
  EXPECT_THAT(
      scratch.read("out"),
      AllOf(
          HasSubstr(
              R"(<consensusElement id='e_9' novel="a>b"><centroid rt="1" mz="2" it="10"/><groupedElementList><!-- it="1" -->
<element it = '10' map="4" id="1" rt="1" mz="2"/><element map="4" id="2" rt="1" mz="2" it="0"/>)"),
          HasSubstr("<future a=\"1\""), HasSubstr(R"(name="Doubler:input_intensities" value="[5,0]")")));
}

TEST_F(ConsensusXmlTest, EntitiesAndLegacyBytesPassThroughAndOnlyTheToolsOwnRecordIsRenewed) {
  scratch.write("in",
                "<consensusXML><mapList><map id='0' name='r'/></mapList><consensusElementList>"
                "<consensusElement id='e_1' note='\xB5\xB5'><centroid rt='1' mz='2' it='&#55;'/><groupedElementList>"
                "<element map='0' rt='1' mz='2' it='&#55;'/></groupedElementList>"
                "<UserParam value='[1]' name='Other:input_intensities'/>"
                "<UserParam name='Doubler:input_intensities' value='[2]'/></consensusElement>"
                "</consensusElementList></consensusXML>");
  doubleInto("out", {"in"});
  EXPECT_THAT(scratch.read("out"),
              HasSubstr("note='µµ'><centroid rt='1' mz='2' it='14'/><groupedElementList>"
                        "<element map='0' rt='1' mz='2' it='14'/></groupedElementList>"
                        "<UserParam value='[1]' name='Other:input_intensities'/>"
                        "<UserParam name='Doubler:input_intensities' value='[&#55;]'/></consensusElement>"));
}

TEST_F(ConsensusXmlTest, HandlesInOpenMsSpellingMixWithOthersAndFaultsKeepTheirLines) {
  const auto handle = [](const std::string& intensity) {
    return R"(<element map="0" id="1" rt="1.5" mz="2" it=")" + intensity + "\" charge=\"3\"/>\n";
  };
  const auto file = [&](const std::string& last) {
    const std::string start = "<consensusElement><centroid rt='1' mz='2' it='0'/>";
    const std::string end = "</groupedElementList></consensusElement>";
    return "<consensusXML><mapList><map id='0' name='r'/></mapList><consensusElementList>" + start +
           "<!-- <groupedElementList>" + handle("99") + "--><groupedElementList>" + handle("1") + handle("2.5e01") +
           handle(" 3") + handle("4") + end + start + "<groupedElementList>" + handle("5") + last + end +
           "</consensusElementList></consensusXML>";
  };
  scratch.write("in", file(handle("6")));
  const IonTable table = read("in");
  EXPECT_THAT(table.measurements.intensity, ElementsAre(1, 25, 3, 4, 5, 6));
  EXPECT_THAT(table.first, ElementsAre(0, 4, 6));
  EXPECT_EQ(table.ions.back().charge, 3);
  doubleInto("out", {"in"});
  EXPECT_THAT(read("out").measurements.intensity, ElementsAre(2, 50, 6, 8, 10, 12));
  EXPECT_THAT(scratch.read("out"), HasSubstr(handle("99")));
  scratch.write("in", file(R"(<!-- <groupedElementList><element map="0" id="--><element map='0' rt='1' mz='1' it='7'/>)"
                           R"(<!-- " rt="1" mz="1" it="1"/> -->)"));
  EXPECT_THAT(read("in").measurements.intensity, ElementsAre(1, 25, 3, 4, 5, 7));
  for (const std::string& fault : {handle("6x"), std::string("<element map=0/>")}) {
    scratch.write("in", file(fault));
    EXPECT_THAT(errorOf([&] { read("in"); }), HasSubstr("line 7"));
  }
}

TEST_F(ConsensusXmlTest, AnInputThatChangesBeforeItIsPassedThroughIsRefused) {
  simulation::writeConsensus(scratch.path("whole"), simulation::simulateLabelFree({.samples = 2, .ions = 30}).table);
  const std::string whole = scratch.read("whole");
  std::string otherDigit = whole;
  char& digit = otherDigit[whole.rfind(" it=\"") + 5];
  digit = digit == '1' ? '2' : '1';
  for (const std::string& changed : {otherDigit, whole.substr(0, whole.size() / 2), whole.substr(0, 20)}) {
    scratch.write("in", whole);
    EXPECT_THAT(errorOf<MalformedInput>([&] { doubleInto("out", {"in"}, [&] { scratch.write("in", changed); }); }),
                HasSubstr("has changed since it was read"));
  }
}

TEST_F(ConsensusXmlTest, JoinedFilesKeepTheirOwnMapsProteinsAndDistinctIds) {
  const IonTable second = simulation::simulateLabelFree({.samples = 2, .ions = 40, .changedShare = 1, .seed = 2}).table;
  simulation::writeConsensus(scratch.path("a"),
                             simulation::simulateLabelFree({.samples = 3, .ions = 30, .changedShare = 0}).table);
  simulation::writeConsensus(scratch.path("b"), second);
  doubleInto("ab", {"a", "b"});
  doubleInto("aba", {"ab", "a"});
  const IonTable joined = read("aba");
  ASSERT_EQ(joined.ions.size(), 100U);
  std::set<std::uint64_t> ids;
  for (const Ion& ion : joined.ions) ids.insert(ion.id);
  EXPECT_EQ(ids.size(), 100U);
  EXPECT_EQ(joined.measurements.column[joined.first[30]], 3 + second.measurements.column[0]);
  EXPECT_NEAR(joined.measurements.intensity[joined.first[30]] / second.measurements.intensity[0], 4, 1e-8);
  const Identifications& found = joined.identifications;
  EXPECT_EQ(found.proteins[found.peptides[found.psms[30].peptide].proteins[0]].accession, "CHANGED00001");
}

TEST_F(ConsensusXmlTest, EveryTruncationIsRefused) {
  simulation::writeConsensus(scratch.path("whole"), simulation::simulateLabelFree({.samples = 2, .ions = 3}).table);
  const std::string whole = scratch.read("whole");
  for (std::size_t size = 1; size + 1 < whole.size(); size += 7) {
    scratch.write("cut", whole.substr(0, size));
    ASSERT_THAT(errorOf<MalformedInput>([&] { read("cut"); }), HasSubstr("truncated")) << size;
  }
}

}  // namespace
}  // namespace preciquant::maps
