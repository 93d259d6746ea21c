#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Parallel.h"
#include "unit/Testing.h"

namespace preciquant {
namespace {

TEST(Pipeline, FinishesInOrderAndRethrowsTheFirstFault) {
  setThreadCount(4);
  std::vector<std::uint32_t> finished;
  std::uint32_t next = 0;
  const auto stream = [&] {
    pipeline([&]() -> ParallelStage {
      return [&, piece = next++]() -> OrderedStage {
        if (piece >= 500) throw Error(std::to_string(piece));
        return [&, piece] { finished.push_back(piece); };
      };
    });
  };
  EXPECT_EQ(errorOf(stream), "500");
  EXPECT_EQ(finished, indices(500));
}

}  // namespace
}  // namespace preciquant
