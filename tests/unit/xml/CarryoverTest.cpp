#include "preciquant/xml/Carryover.h"
#include "unit/Testing.h"

namespace preciquant::xml {
namespace {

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
}  // namespace preciquant::xml
