#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

/// The hot loops, in the widest vector instructions that the processor has. Each gives the same bits on all of them:
/// no multiplication is fused with an addition, and a sum always runs in eight strands, however many fit a register.
namespace preciquant::simd {

using Values = std::span<const double>;

double dot(Values a, Values b);
/// Adds `factor` times `values` to `sums`.
void addScaled(std::span<double> sums, double factor, Values values);
void multiply(Values a, Values b, std::span<double> products);

/// The lowest and the highest value that is not NaN. With none, the first is above the second.
std::pair<double, double> rangeOf(Values values);

/// Weighted sums of products.
struct Moments {
  double xx;
  double xy;
  double yy;
};
Moments momentsOf(Values x, Values y, Values weights);

struct Grid {
  double origin;
  double nodesPerUnit;
  double last;        ///< No position is put beyond this node.
  double ofUnplaced;  ///< The node for NaN.
};
/// Each position's node to the left, and how far it is on the way to the next.
void placeOnGrid(Values positions, const Grid& grid, std::span<std::int32_t> nodes, std::span<float> shares);

/// Weighted values, as `placeOnGrid` has placed them.
struct GridPoints {
  std::span<const std::int32_t> nodes;
  std::span<const float> shares;
  Values values;
  Values weights;
};
/// A sum of weighted values and a sum of weights, along the way from one node to the next.
struct alignas(32) Segment {
  double sum = 0;
  double weight = 0;
  double sumRise = 0;
  double weightRise = 0;
};
/// Adds each point to its segment: whole to the sums, and times its share to the rises. A node has `copies` segments,
/// a power of two, which the points take in turn, so that an addition need not wait for the one before it.
void spreadOnGrid(const GridPoints& points, std::size_t copies, std::span<Segment> segments);
/// The segments' mean and weight at each point, without the point itself. That has added its weight times
/// 1 - dip * share * (1 - share).
void meansOfOthers(const GridPoints& points, std::span<const Segment> segments, double dip, std::span<double> means,
                   std::span<double> weights);
/// Subtracts `factor` times the curve, which has a value at each node and is straight in between.
void subtractCurve(std::span<const std::int32_t> nodes, std::span<const float> shares, Values curve, double factor,
                   std::span<double> values);

/// One row of a model of rows and columns. A value that is NaN is missing.
struct ModelRow {
  Values values;
  double own;
  Values columns;
  Values precisions;  ///< As expected of each value.
};
/// Of the cells that have a weight.
struct RowScatter {
  double squares;   ///< Of the residuals, times their precisions.
  double leverage;  ///< The sum of each cell's share of its column's weight.
  double cells;
};
RowScatter scatterOf(const ModelRow& row, Values weights, Values inverseColumnWeights);
/// Each value's precision under Student-t errors, where the row is `factor` times as precise as expected.
void studentWeights(const ModelRow& row, double factor, double freedom, std::span<double> weights);

std::size_t countOf(std::string_view text, char wanted);
/// Notes where `wanted` stands, and returns how often. `places` is as long as the text.
std::size_t findAll(std::string_view text, char wanted, std::span<std::uint32_t> places);

/// Which of the first 64 values are from `low` to `high`, with the first as the lowest bit.
std::uint64_t areWithin(std::span<const float> values, float low, float high);

}  // namespace preciquant::simd
