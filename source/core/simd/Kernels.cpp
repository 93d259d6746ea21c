/// Highway compiles the middle part of this file once for each instruction set, and chooses one at run time.

#include "preciquant/core/simd/Kernels.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>

#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_RVV)  // `loadPairs` needs a fixed number of lanes.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "preciquant/core/simd/Kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace preciquant::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t strands = 8;
using Wide = hn::CappedTag<double, strands>;
using Single = hn::CappedTag<double, 1>;

/// Calls `body(tag, at)` for whole vectors, and then for single values.
template <class Body>
HWY_INLINE void forLanes(std::size_t count, const Body& body) {
  std::size_t at = 0;
  for (; at + Lanes(Wide()) <= count; at += Lanes(Wide())) body(Wide(), at);
  for (; at < count; ++at) body(Single(), at);
}

/// Calls `body(tag, at, add)`, which gives its terms to `add(sum, vector)`.
template <std::size_t Count, class Body>
HWY_INLINE std::array<double, Count> sumsOf(std::size_t count, const Body& body) {
  std::array<std::array<double, strands>, Count> partial{};
  const auto step = [&](auto d, std::size_t at, std::size_t strand) HWY_ATTR {
    body(d, at, [&](std::size_t sum, auto terms) HWY_ATTR {
      StoreU(Add(LoadU(d, &partial[sum][strand]), terms), d, &partial[sum][strand]);
    });
  };
  std::size_t at = 0;
  for (; at + strands <= count; at += strands) {
    for (std::size_t strand = 0; strand < strands; strand += Lanes(Wide())) step(Wide(), at + strand, strand);
  }
  for (; at < count; ++at) step(Single(), at, at % strands);
  std::array<double, Count> sums{};
  for (std::size_t k = 0; k < Count; ++k) {
    const auto& own = partial[k];
    sums[k] = ((own[0] + own[4]) + (own[1] + own[5])) + ((own[2] + own[6]) + (own[3] + own[7]));
  }
  return sums;
}

double dot(Values a, Values b) {
  return sumsOf<1>(a.size(), [&](auto d, std::size_t at, const auto& add)
                                 HWY_ATTR { add(0, Mul(LoadU(d, &a[at]), LoadU(d, &b[at]))); })[0];
}

void addScaled(std::span<double> sums, double factor, Values values) {
  forLanes(sums.size(), [=](auto d, std::size_t at) HWY_ATTR {
    StoreU(Add(LoadU(d, &sums[at]), Mul(Set(d, factor), LoadU(d, &values[at]))), d, &sums[at]);
  });
}

void multiply(Values a, Values b, std::span<double> products) {
  forLanes(a.size(),
           [=](auto d, std::size_t at) HWY_ATTR { StoreU(Mul(LoadU(d, &a[at]), LoadU(d, &b[at])), d, &products[at]); });
}

std::pair<double, double> rangeOf(Values values) {
  std::array<double, strands> low{};
  std::array<double, strands> high{};
  low.fill(std::numeric_limits<double>::infinity());
  high.fill(-low[0]);
  forLanes(values.size(), [&](auto d, std::size_t at) HWY_ATTR {
    const auto value = LoadU(d, &values[at]);
    double* const lowest = &low[at % strands];
    double* const highest = &high[at % strands];
    StoreU(IfThenElse(Lt(value, LoadU(d, lowest)), value, LoadU(d, lowest)), d, lowest);
    StoreU(IfThenElse(Gt(value, LoadU(d, highest)), value, LoadU(d, highest)), d, highest);
  });
  return {std::ranges::min(low), std::ranges::max(high)};
}

Moments momentsOf(Values x, Values y, Values weights) {
  const auto sums = sumsOf<3>(x.size(), [&](auto d, std::size_t at, const auto& add) HWY_ATTR {
    const auto first = LoadU(d, &x[at]);
    const auto second = LoadU(d, &y[at]);
    const auto weighted = Mul(LoadU(d, &weights[at]), second);
    add(0, Mul(Mul(LoadU(d, &weights[at]), first), first));
    add(1, Mul(weighted, first));
    add(2, Mul(weighted, second));
  });
  return {sums[0], sums[1], sums[2]};
}

void placeOnGrid(Values positions, const Grid& grid, std::span<std::int32_t> nodes, std::span<float> shares) {
  forLanes(positions.size(), [=](auto d, std::size_t at) HWY_ATTR {
    const hn::Rebind<std::int32_t, decltype(d)> whole;
    const hn::Rebind<float, decltype(d)> narrow;
    const auto position = LoadU(d, &positions[at]);
    const auto exact = Mul(Sub(position, Set(d, grid.origin)), Set(d, grid.nodesPerUnit));
    const auto limited = IfThenElse(Lt(exact, Set(d, grid.last)), exact, Set(d, grid.last));
    const auto place = IfThenElse(Eq(position, position), limited, Set(d, grid.ofUnplaced));
    const auto node = DemoteTo(whole, place);
    StoreU(node, whole, &nodes[at]);
    StoreU(DemoteTo(narrow, Sub(place, PromoteTo(d, node))), narrow, &shares[at]);
  });
}

template <class Tag>
HWY_INLINE auto loadShares(Tag d, const float* shares) {
  return PromoteTo(d, LoadU(hn::Rebind<float, Tag>(), shares));
}

/// Two neighbouring values for every second point, from `placeOf(point)`.
template <class Tag, class Place>
HWY_INLINE auto loadPairs(Tag d, std::size_t point, const Place& placeOf) {
  if constexpr (MaxLanes(Tag()) == 2) {
    return LoadU(d, placeOf(point));
  } else {
    const hn::Half<Tag> half;
    return Combine(d, loadPairs(half, point + Lanes(half), placeOf), loadPairs(half, point, placeOf));
  }
}

/// Each point's two values at `placeOf(point)`. Gathering is slower.
template <class Tag, class Place>
HWY_INLINE void loadBoth(Tag d, std::size_t point, const Place& placeOf, hn::Vec<Tag>& first, hn::Vec<Tag>& second) {
  if constexpr (MaxLanes(Tag()) == 1) {
    first = LoadU(d, placeOf(point));
    second = LoadU(d, placeOf(point) + 1);
  } else {
    const auto even = loadPairs(d, point, placeOf);
    const auto odd = loadPairs(d, point + 1, placeOf);
    first = InterleaveLower(d, even, odd);
    second = InterleaveUpper(d, even, odd);
  }
}

void spreadOnGrid(const GridPoints& given, std::size_t copies, std::span<Segment> segments) {
  // Points go through a small buffer, which turns their columns into rows. Scattering is slower.
  constexpr std::size_t pointsPerBlock = 64;
  constexpr std::size_t segmentSize = sizeof(Segment) / sizeof(double);
  const GridPoints points = given;  // A copy stays in registers.
  alignas(64) std::array<double, segmentSize * pointsPerBlock> buffer{};
  alignas(64) std::array<std::uint32_t, pointsPerBlock> places{};
  const int shift = std::countr_zero(copies);
  const auto lastCopy = static_cast<std::uint32_t>(copies - 1);
  for (std::size_t begin = 0; begin < points.nodes.size(); begin += pointsPerBlock) {
    const std::size_t count = std::min(pointsPerBlock, points.nodes.size() - begin);
    forLanes(count, [&](auto d, std::size_t at) HWY_ATTR {
      const auto share = loadShares(d, &points.shares[begin + at]);
      const auto weight = LoadU(d, &points.weights[begin + at]);
      const auto sum = Mul(weight, LoadU(d, &points.values[begin + at]));
      StoreInterleaved4(sum, weight, Mul(sum, share), Mul(weight, share), d, &buffer[segmentSize * at]);
    });
    for (std::uint32_t at = 0; at < count; ++at) places[at] = (points.nodes[begin + at] << shift) + (at & lastCopy);
    const hn::CappedTag<double, segmentSize> d;
#pragma GCC unroll 4
    for (std::size_t at = 0; at < count; ++at) {
      auto* const sums = reinterpret_cast<double*>(&segments[places[at]]);
      for (std::size_t k = 0; k < segmentSize; k += Lanes(d))
        StoreU(Add(LoadU(d, sums + k), LoadU(d, &buffer[segmentSize * at + k])), d, sums + k);
    }
  }
}

void meansOfOthers(const GridPoints& given, std::span<const Segment> segments, double dip, std::span<double> means,
                   std::span<double> weights) {
  const GridPoints points = given;
  forLanes(points.nodes.size(), [=](auto d, std::size_t at) HWY_ATTR {
    auto sum = Zero(d);
    auto weight = Zero(d);
    auto sumRise = Zero(d);
    auto weightRise = Zero(d);
    loadBoth(
        d, at, [&](std::size_t point) { return &segments[points.nodes[point]].sum; }, sum, weight);
    loadBoth(
        d, at, [&](std::size_t point) { return &segments[points.nodes[point]].sumRise; }, sumRise, weightRise);
    const auto one = Set(d, 1.0);
    const auto share = loadShares(d, &points.shares[at]);
    const auto own = Mul(Sub(one, Mul(Mul(Set(d, dip), share), Sub(one, share))), LoadU(d, &points.weights[at]));
    sum = Sub(Add(sum, Mul(share, sumRise)), Mul(own, LoadU(d, &points.values[at])));
    weight = Sub(Add(weight, Mul(share, weightRise)), own);
    StoreU(Div(sum, weight), d, &means[at]);
    StoreU(weight, d, &weights[at]);
  });
}

void subtractCurve(std::span<const std::int32_t> nodes, std::span<const float> shares, Values curve, double factor,
                   std::span<double> values) {
  forLanes(values.size(), [=](auto d, std::size_t at) HWY_ATTR {
    auto left = Zero(d);
    auto right = Zero(d);
    loadBoth(
        d, at, [&](std::size_t point) { return &curve[nodes[point]]; }, left, right);
    const auto fitted = Add(left, Mul(loadShares(d, &shares[at]), Sub(right, left)));
    StoreU(Sub(LoadU(d, &values[at]), Mul(Set(d, factor), fitted)), d, &values[at]);
  });
}

template <class Tag>
HWY_INLINE auto squaredScores(Tag d, const ModelRow& row, std::size_t at) {
  const auto residual = Sub(Sub(LoadU(d, &row.values[at]), Set(d, row.own)), LoadU(d, &row.columns[at]));
  return Mul(Mul(residual, residual), LoadU(d, &row.precisions[at]));
}

RowScatter scatterOf(const ModelRow& row, Values weights, Values inverseColumnWeights) {
  const auto sums = sumsOf<3>(weights.size(), [&](auto d, std::size_t at, const auto& add) HWY_ATTR {
    const auto weight = LoadU(d, &weights[at]);
    const auto isKnown = Gt(weight, Zero(d));
    add(0, IfThenElseZero(isKnown, squaredScores(d, row, at)));
    add(1, IfThenElseZero(isKnown, Mul(weight, LoadU(d, &inverseColumnWeights[at]))));
    add(2, IfThenElseZero(isKnown, Set(d, 1.0)));
  });
  return {sums[0], sums[1], sums[2]};
}

void studentWeights(const ModelRow& row, double factor, double freedom, std::span<double> weights) {
  forLanes(weights.size(), [=](auto d, std::size_t at) HWY_ATTR {
    const auto value = LoadU(d, &row.values[at]);
    const auto above = Mul(Set(d, (freedom + 1) * factor), LoadU(d, &row.precisions[at]));
    const auto below = Add(Set(d, freedom), Mul(Set(d, factor), squaredScores(d, row, at)));
    StoreU(IfThenElseZero(Eq(value, value), Div(above, below)), d, &weights[at]);
  });
}

constexpr std::size_t wordBits = 64;

template <class Tag, class Mask>
HWY_INLINE std::uint64_t bitsOf(Tag d, Mask mask) {
  std::array<std::uint8_t, wordBits / 8> bytes{};
  StoreMaskBits(d, mask, bytes.data());
  std::uint64_t bits = 0;
  for (std::size_t k = 0; 8 * k < Lanes(d); ++k) bits |= std::uint64_t{bytes[k]} << (8 * k);
  return bits;
}

std::uint64_t areWithin(std::span<const float> values, float low, float high) {
  const hn::CappedTag<float, wordBits> d;
  const std::size_t count = std::min(values.size(), wordBits);
  std::uint64_t found = 0;
  std::size_t at = 0;
  for (; at + Lanes(d) <= count; at += Lanes(d)) {
    const auto value = LoadU(d, &values[at]);
    found |= bitsOf(d, And(Ge(value, Set(d, low)), Le(value, Set(d, high)))) << at;
  }
  for (; at < count; ++at) found |= std::uint64_t{values[at] >= low && values[at] <= high ? 1U : 0U} << at;
  return found;
}

std::size_t countOf(std::string_view text, char wanted) {
  const hn::ScalableTag<std::uint8_t> d;
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  std::size_t count = 0;
  std::size_t at = 0;
  for (; at + Lanes(d) <= text.size(); at += Lanes(d))
    count += CountTrue(d, Eq(LoadU(d, bytes + at), Set(d, static_cast<std::uint8_t>(wanted))));
  return count + std::ranges::count(text.substr(at), wanted);
}

std::size_t findAll(std::string_view text, char wanted, std::span<std::uint32_t> places) {
  const hn::CappedTag<std::uint8_t, wordBits / 2> d;
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  std::size_t count = 0;
  if (text.size() < Lanes(d)) {
    for (std::uint32_t at = 0; at < text.size(); ++at) {
      places[count] = at;
      count += text[at] == wanted ? 1 : 0;
    }
    return count;
  }
  for (std::size_t word = 0; word < text.size(); word += wordBits) {
    std::uint64_t found = 0;
    for (std::size_t at = word; at < std::min(word + wordBits, text.size()); at += Lanes(d)) {
      const std::size_t from = std::min(at, text.size() - Lanes(d));  // The last vector overlaps the one before it.
      found |= bitsOf(d, Eq(LoadU(d, bytes + from), Set(d, static_cast<std::uint8_t>(wanted)))) >> (at - from)
                                                                                                       << (at - word);
    }
    for (; found != 0; found &= found - 1) places[count++] = static_cast<std::uint32_t>(word + std::countr_zero(found));
  }
  return count;
}

}  // namespace preciquant::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace preciquant::simd {

// NOLINTBEGIN(readability-identifier-naming): Highway's names
HWY_EXPORT(dot);
HWY_EXPORT(addScaled);
HWY_EXPORT(multiply);
HWY_EXPORT(spreadOnGrid);
HWY_EXPORT(meansOfOthers);
HWY_EXPORT(subtractCurve);
HWY_EXPORT(countOf);
HWY_EXPORT(rangeOf);
HWY_EXPORT(momentsOf);
HWY_EXPORT(placeOnGrid);
HWY_EXPORT(scatterOf);
HWY_EXPORT(studentWeights);
HWY_EXPORT(findAll);
HWY_EXPORT(areWithin);
// NOLINTEND(readability-identifier-naming)

double dot(Values a, Values b) { return HWY_DYNAMIC_DISPATCH(dot)(a, b); }
void addScaled(std::span<double> sums, double factor, Values values) {
  HWY_DYNAMIC_DISPATCH(addScaled)(sums, factor, values);
}
void multiply(Values a, Values b, std::span<double> products) { HWY_DYNAMIC_DISPATCH(multiply)(a, b, products); }
void spreadOnGrid(const GridPoints& points, std::size_t copies, std::span<Segment> segments) {
  HWY_DYNAMIC_DISPATCH(spreadOnGrid)(points, copies, segments);
}
void meansOfOthers(const GridPoints& points, std::span<const Segment> segments, double dip, std::span<double> means,
                   std::span<double> weights) {
  HWY_DYNAMIC_DISPATCH(meansOfOthers)(points, segments, dip, means, weights);
}
void subtractCurve(std::span<const std::int32_t> nodes, std::span<const float> shares, Values curve, double factor,
                   std::span<double> values) {
  HWY_DYNAMIC_DISPATCH(subtractCurve)(nodes, shares, curve, factor, values);
}
std::size_t countOf(std::string_view text, char wanted) { return HWY_DYNAMIC_DISPATCH(countOf)(text, wanted); }
std::pair<double, double> rangeOf(Values values) { return HWY_DYNAMIC_DISPATCH(rangeOf)(values); }
Moments momentsOf(Values x, Values y, Values weights) { return HWY_DYNAMIC_DISPATCH(momentsOf)(x, y, weights); }
void placeOnGrid(Values positions, const Grid& grid, std::span<std::int32_t> nodes, std::span<float> shares) {
  HWY_DYNAMIC_DISPATCH(placeOnGrid)(positions, grid, nodes, shares);
}
RowScatter scatterOf(const ModelRow& row, Values weights, Values inverseColumnWeights) {
  return HWY_DYNAMIC_DISPATCH(scatterOf)(row, weights, inverseColumnWeights);
}
void studentWeights(const ModelRow& row, double factor, double freedom, std::span<double> weights) {
  HWY_DYNAMIC_DISPATCH(studentWeights)(row, factor, freedom, weights);
}
std::size_t findAll(std::string_view text, char wanted, std::span<std::uint32_t> places) {
  return HWY_DYNAMIC_DISPATCH(findAll)(text, wanted, places);
}

std::uint64_t areWithin(std::span<const float> values, float low, float high) {
  return HWY_DYNAMIC_DISPATCH(areWithin)(values, low, high);
}

}  // namespace preciquant::simd
#endif
