#include <charconv>
#include <random>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"
#include "preciquant/core/model/Sequence.h"
#include "unit/Testing.h"

namespace preciquant {
namespace {

TEST(Text, NaturalOrderComparesNumbersByValue) {
  std::vector<std::string> names{"S10", "S2", "S02", "S1b", "T", "S1"};
  std::ranges::sort(names, naturalLess);
  EXPECT_THAT(names, ElementsAre("S1", "S1b", "S02", "S2", "S10", "T"));
}

TEST(Text, ANumberMustFillTheWholeText) {
  EXPECT_EQ(parseDouble("+1.5e3"), 1500);
  for (const char* text : {"", "1.5x", "1,5", "+-1", "1 "}) EXPECT_FALSE(parseDouble(text)) << text;
}

TEST(RunStem, DropsFoldersAndFileExtensionsOnly) {
  EXPECT_EQ(runStem(R"(C:\data\a.b.RAW)"), "a.b");
  EXPECT_EQ(runStem("/x/run.featureXML.gz"), "run");
  EXPECT_EQ(runStem("/x/run.d/"), "run");
  EXPECT_EQ(runStem("dose_0.5"), "dose_0.5");
}

TEST(Channels, AliasesShareAKeyAndTheKitComesFromTheData) {
  EXPECT_EQ(channelKey("TMT131"), channelKey("131n"));
  EXPECT_EQ(channelKey("tmt6plex_128"), channelKey("Abundance: 128C"));
  EXPECT_NE(channelKey("131"), channelKey("131C"));
  EXPECT_EQ(smallestKit({"131", "127C"}).size(), 10U);
  EXPECT_THAT(smallestKit({"117", "114"}), ElementsAre("114", "115", "116", "117"));
  EXPECT_THAT(smallestKit({"127D", "127C", "126"}), ElementsAre("126", "127C", "127D"));
}

TEST(Sequence, ReadsNamedNestedAndMassModifications) {
  const std::string text = ".(Acetyl)PEM(Oxidation)C[+57.02]K(Label:13C(6)15N(2)).(Amidated)";
  const Sequence sequence = Sequence::parse(text).value();
  EXPECT_EQ(sequence.residues, "PEMCK");
  std::vector<std::size_t> positions;
  for (const Modification& modification : sequence.modifications) positions.push_back(modification.position);
  EXPECT_THAT(positions, ElementsAre(0, 3, 4, 5, 6));
  EXPECT_EQ(sequence.toString(), text);
  EXPECT_EQ(Sequence::parse("n[43]PEM[147]K").value().toString(), ".[+42]PEM[+16]K");
  EXPECT_FALSE(Sequence::parse("glucose"));
  EXPECT_FALSE(Sequence::parse("PEP(open"));
}

TEST(Sequence, KnowsOxidationAndDeamidationInEachNotation) {
  for (const char* text : {"PM(Oxidation)K", "PM(UniMod:35)K", "PM[147]K", "PN(Deamidated)K", "PQ[+0.984]K"}) {
    EXPECT_TRUE(Sequence::parse(text).value().isOxidisedOrDeamidated()) << text;
  }
  for (const char* text : {"PMK", "PC(Carbamidomethyl)K", "PK(UniMod:737)", "PK[+1]"}) {
    EXPECT_FALSE(Sequence::parse(text).value().isOxidisedOrDeamidated()) << text;
  }
}

TEST(Text, NumbersAreReadAsTheStandardLibraryReadsThem) {
  std::mt19937 random(1);  // NOLINT(cert-*): the test must repeat.
  constexpr std::string_view strangers = "....e-/: \xB0\xFF";
  for (int trial = 0; trial < 200000; ++trial) {
    std::string text(1 + random() % 18, '0');
    for (char& digit : text) digit = static_cast<char>('0' + random() % 10);
    for (auto count = random() % 3; count > 0; --count)
      text[random() % text.size()] = strangers[random() % strangers.size()];
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool isNumber = error == std::errc() && end == text.data() + text.size();
    ASSERT_EQ(parseDouble(text), isNumber ? std::optional(value) : std::nullopt) << text;
  }
}

TEST(Text, NumbersAreRoundedAsPrintfRoundsThem) {
  std::vector<double> values{1, 10, 9.9999999995, 99999.999996, 9999999999.6, 1234567890.5, 0.5, 1e9};
  for (int i = 0; i < 20000; ++i) values.push_back(std::exp(i * 0.00125 - 1));
  for (const double value : values) {
    std::ostringstream expected;
    expected.precision(outputDigits);
    expected << value;
    ASSERT_EQ(formatNumber(value), expected.str());
  }
}

}  // namespace
}  // namespace preciquant
