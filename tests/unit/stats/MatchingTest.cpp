#include "preciquant/core/stats/GridSurface.h"
#include "preciquant/core/stats/Matching.h"
#include "preciquant/core/stats/Random.h"
#include "unit/Testing.h"

namespace preciquant::stats {
namespace {

double bestTotal(std::span<const MatchEdge> edges, unsigned takenLeft, unsigned takenRight) {
  if (edges.empty()) return 0;
  const unsigned left = 1U << edges.front().left;
  const unsigned right = 1U << edges.front().right;
  const double without = bestTotal(edges.subspan(1), takenLeft, takenRight);
  if ((takenLeft & left) != 0 || (takenRight & right) != 0) return without;
  return std::max(without, edges.front().weight + bestTotal(edges.subspan(1), takenLeft | left, takenRight | right));
}

TEST(Matcher, EqualsExhaustiveSearch) {
  Random random(1);
  Matcher matcher;
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<MatchEdge> edges;
    for (std::uint32_t pair = 0; pair < 20; ++pair) {
      if (random.chance(0.6))
        edges.push_back(
            {pair / 4, pair % 4, trial % 2 == 0 ? random.uniform(0.1, 5) : 1.0 + static_cast<double>(random.below(3))});
    }
    double total = 0;
    std::set<std::uint32_t> used;
    for (const int edge : matcher.solve(edges, 5, 4)) {
      if (edge < 0) continue;
      total += edges[edge].weight;
      ASSERT_TRUE(used.insert(edges[edge].right).second);
    }
    ASSERT_NEAR(total, bestTotal(edges, 0, 0), 1e-8);
  }
}

TEST(LongestRisingChain, SkipsPointsOutOfOrder) {
  EXPECT_THAT(longestRisingChain(std::vector{1.0, 2.0, 3.0, 3.0, 5.0}, std::vector{1.0, 9.0, 2.0, 9.0, 4.0}),
              ElementsAre(0, 2, 4));
}

TEST(GridSurface, PassesThroughTheCellMeansAsANaturalSpline) {
  const std::vector<double> x{0.5, 1.5, 2.5};
  const GridSurface surface({0, 3, 3}, {0, 1, 1}, x, std::vector(3, 0.5), std::vector{0.0, 1.0, 0.0});
  EXPECT_NEAR(surface(1.5, 0.2), 1, 1e-12);
  EXPECT_NEAR(surface(1, 0.2), 0.6875, 1e-12);
  EXPECT_NEAR(surface(0, 0.2), -0.75, 1e-12);
  EXPECT_NEAR(surface(3, 0.2), -0.75, 1e-12);
}

TEST(GridSurface, EmptyCellsDoNotDistortIt) {
  const GridSurface surface({0, 5, 5}, {0, 5, 5}, std::vector{0.1, 4.9}, std::vector{0.1, 2.0},
                            std::vector{30.0, 30.0});
  for (const double position : {0.0, 1.3, 2.5, 5.0}) EXPECT_NEAR(surface(position, 5 - position), 30, 1e-9);
}

}  // namespace
}  // namespace preciquant::stats
