#include <atomic>
#include <thread>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Parallel.h"
#include "unit/Testing.h"

namespace preciquant {
namespace {

TEST(Parallel, ThePipelineKeepsOrderAndStopsAtTheFirstFault) {
  setThreadCount(4);
  int issued = 0;
  std::vector<int> finished;
  const auto next = [&]() -> ParallelStage {
    return [&, piece = issued++]() -> OrderedStage {
      if (piece >= 5) throw Error("piece " + std::to_string(piece));
      return [&, piece] { finished.push_back(piece); };
    };
  };
  EXPECT_EQ(errorOf([&] { pipeline(next); }), "piece 5");
  EXPECT_THAT(finished, ElementsAre(0, 1, 2, 3, 4));
  const auto failFromTen = [](std::size_t i) {
    if (i >= 10) throw Error(std::to_string(i));
  };
  EXPECT_EQ(errorOf([&] { parallelFor(100, failFromTen); }), "10");
}

TEST(Parallel, ThePipelineHoldsFewPiecesWhileOneIsSlow) {
  setThreadCount(4);
  for (const int mostPieces : {3, 100}) {
    std::atomic<int> finished = 0;
    int issued = 0;
    int mostInFlight = 0;
    const auto next = [&]() -> ParallelStage {
      if (issued == 2000) return {};
      mostInFlight = std::max(mostInFlight, issued + 1 - finished);
      return [&, piece = issued++]() -> OrderedStage {
        if (piece % 500 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(10));
        return [&, piece] { EXPECT_EQ(finished++, piece); };
      };
    };
    pipeline(next, mostPieces);
    EXPECT_EQ(finished, 2000);
    EXPECT_LE(mostInFlight, std::min(mostPieces, 16));
  }
}

TEST(Parallel, NestedCallsDoEachPieceOnce) {
  setThreadCount(3);
  std::vector<int> visits(1000);
  std::vector<int> streamed;
  const auto loops = [&] {
    parallelFor(
        10, [&](std::size_t outer) { parallelFor(100, [&](std::size_t inner) { ++visits[100 * outer + inner]; }); });
  };
  const auto stream = [&] {
    int issued = 0;
    pipeline([&]() -> ParallelStage {
      if (issued == 500) return {};
      return [&, piece = issued++]() -> OrderedStage { return [&, piece] { streamed.push_back(piece); }; };
    });
  };
  sideBySide({loops, stream});
  EXPECT_THAT(visits, testing::Each(1));
  EXPECT_EQ(streamed.size(), 500);
  EXPECT_TRUE(std::ranges::is_sorted(streamed));
}

TEST(Parallel, StepsSideBySideReportInTheirOrderUpToTheFirstFault) {
  setThreadCount(3);
  Summary summary;
  const auto slow = [](Summary& own) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    own.warn("first");
  };
  const auto failing = [](const std::string& name) {
    return [name](Summary& own) {
      own.warn(name);
      throw Error(name);
    };
  };
  EXPECT_EQ(errorOf([&] { sideBySide(summary, {slow, failing("second"), failing("third")}); }), "second");
  EXPECT_THAT(summary.warnings(), ElementsAre("first", "second"));
}

TEST(Parallel, BucketsAreThoseOfOneThread) {
  setThreadCount(3);
  std::vector<std::uint32_t> keys = indices(300000);
  for (std::uint32_t& key : keys) key = key % 11 == 0 ? noIndex : key * key % 97;
  const Buckets plain(97, keys.size(), [&](std::uint32_t item) { return keys[item]; });
  const Buckets shared(97, keys);
  EXPECT_EQ(shared.offsets(), plain.offsets());
  EXPECT_EQ(shared.items(), plain.items());
}

}  // namespace
}  // namespace preciquant
