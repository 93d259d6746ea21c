#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <cmath>
#include <random>

#include "preciquant/core/simd/Kernels.h"

namespace preciquant::simd {
namespace {

using Numbers = std::vector<double>;

Numbers randomNumbers(std::size_t count, unsigned seed) {
  std::mt19937 random(seed);
  Numbers numbers(count);
  for (double& number : numbers) number = std::lognormal_distribution(0.0, 2.0)(random);
  return numbers;
}

/// All that the kernels make of some inputs of one length.
Numbers resultsFor(std::size_t count) {
  const Numbers a = randomNumbers(count, 1);
  const Numbers b = randomNumbers(count, 2);
  Numbers gaps = randomNumbers(count, 3);
  for (std::size_t k = 0; k < count; k += 3) gaps[k] = NAN;
  Numbers all{dot(a, b), rangeOf(gaps).first, rangeOf(gaps).second};
  Numbers out(count);
  const auto keep = [&](const auto& values) { all.insert(all.end(), values.begin(), values.end()); };
  multiply(a, b, out);
  addScaled(out, 0.3, a);
  keep(out);

  studentWeights({gaps, 0.7, a, b}, 1.3, 4, out);
  keep(out);
  const RowScatter scatter = scatterOf({gaps, 0.7, a, b}, out, b);
  const Moments moments = momentsOf(a, b, out);
  keep(Numbers{scatter.squares, scatter.leverage, scatter.cells, moments.xx, moments.xy, moments.yy});
  std::vector<std::int32_t> nodes(count);
  std::vector<float> shares(count);
  placeOnGrid(gaps, {0, 3, 20, 22}, nodes, shares);
  keep(nodes);
  keep(shares);
  std::vector<Segment> segments(std::size_t{2} * 23);
  spreadOnGrid({nodes, shares, a, b}, 2, segments);
  for (Segment& segment : segments) segment.weight += 1e6;
  Numbers weights(count);
  meansOfOthers({nodes, shares, a, b}, segments, 0.1, out, weights);
  keep(out);
  keep(weights);
  subtractCurve(nodes, shares, randomNumbers(24, 4), 0.9, out);
  keep(out);
  return all;
}

template <class Check>
void onEachInstructionSet(const Check& check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Kernels, GiveTheSameBitsOnEachInstructionSet) {
  for (const std::size_t count : {0, 1, 7, 8, 13, 64, 1001}) {
    const Numbers expected = resultsFor(count);
    onEachInstructionSet([&] { EXPECT_EQ(resultsFor(count), expected); });
  }
}

TEST(Kernels, AgreeWithPlainLoops) {
  const Numbers x = randomNumbers(101, 1);
  const Numbers y = randomNumbers(101, 2);
  const Numbers w = randomNumbers(101, 3);
  Moments plain{};
  for (std::size_t k = 0; k < x.size(); ++k)
    plain = {plain.xx + w[k] * x[k] * x[k], plain.xy + w[k] * x[k] * y[k], plain.yy + w[k] * y[k] * y[k]};
  const Moments moments = momentsOf(x, y, w);
  EXPECT_THAT((Numbers{moments.xx / plain.xx, moments.xy / plain.xy, moments.yy / plain.yy}),
              testing::Each(testing::DoubleNear(1, 1e-13)));
  EXPECT_EQ(rangeOf(x), std::pair(std::ranges::min(x), std::ranges::max(x)));

  Numbers weights(2);
  studentWeights({Numbers{5, NAN}, 1, Numbers{2, 2}, Numbers{0.5, 0.5}}, 3, 4, weights);
  EXPECT_THAT(weights, testing::ElementsAre(testing::DoubleEq(1.5 * 5 / (4 + 1.5 * 4)), 0));
}

TEST(Kernels, FindBytesAndMasses) {
  std::string text(150, 'x');
  const std::vector<std::uint32_t> tabs{0, 31, 32, 63, 64, 127, 128, 149};
  for (const std::uint32_t place : tabs) text[place] = '\t';
  std::vector<float> masses(70, 1);
  masses[0] = 5;
  masses[17] = 6;
  masses[63] = masses[64] = 5.5F;
  onEachInstructionSet([&] {
    std::vector<std::uint32_t> places(text.size());
    const std::size_t count = findAll(text, '\t', places);
    EXPECT_EQ(std::vector(places.begin(), places.begin() + count), tabs);
    EXPECT_EQ(findAll(std::string_view(text).substr(20, 45), '\t', places), 4);
    EXPECT_THAT(std::vector(places.begin(), places.begin() + 4), testing::ElementsAre(11, 12, 43, 44));
    EXPECT_EQ(countOf(text, '\t'), tabs.size());
    EXPECT_EQ(areWithin(masses, 5, 6), 1 + (std::uint64_t{1} << 17U) + (std::uint64_t{1} << 63U));
    EXPECT_EQ(areWithin(std::span(masses).first(18), 5.1F, 6), std::uint64_t{1} << 17U);
  });
}

}  // namespace
}  // namespace preciquant::simd
