#include "preciquant/formats/io/OutputFile.h"
#include "preciquant/formats/io/Spool.h"
#include "unit/Testing.h"

namespace preciquant::io {
namespace {

TEST(OutputSet, NothingAppearsOrIsDamagedBeforeTheCommit) {
  Scratch scratch;
  const std::string earlier = scratch.write("earlier", "old");
  for (const bool commit : {false, true}) {
    {
      OutputSet outputs;
      outputs.add(earlier).write("new");
      outputs.add(scratch.path("other")).write("new");
      if (commit) outputs.commit();
    }
    EXPECT_EQ(scratch.read("earlier"), commit ? "new" : "old");
    EXPECT_EQ(scratch.fileCount(), commit ? 2 : 1);
  }
  EXPECT_THAT(errorOf([&] { OutputSet({earlier}).add(scratch.path("./earlier")); }), HasSubstr("also an input"));
}

TEST(Spool, ReturnsEachTextFromMemoryOrFromItsFile) {
  const auto textOf = [](std::size_t n) { return std::string(n % 5 * 50000, static_cast<char>('a' + n % 26)); };
  Spool spool;
  std::vector<std::uint64_t> offsets;
  for (std::size_t n = 0; n < 400; ++n) offsets.push_back(spool.append(textOf(n)));
  for (std::size_t n = 0; n < offsets.size(); ++n) {
    std::string text = ">";
    spool.copyTo(text, offsets[n], textOf(n).size());
    ASSERT_TRUE(text == ">" + textOf(n)) << n;
  }
}

}  // namespace
}  // namespace preciquant::io
