#include "preciquant/core/stats/Matching.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace preciquant::stats {

/// Follows every chain of displacements that the newcomer could start, and applies the most gainful. The matching was
/// optimal before, so no cycle has a gain, and it is optimal after.
void Matcher::insert(std::span<const MatchEdge> edges, std::uint32_t newcomer) {
  constexpr double noticeable = 1e-9;
  double bestGain = 0;
  int bestEnd = -1;
  displaced_.assign(1, {newcomer, 0.0});
  for (std::size_t next = 0; next < displaced_.size(); ++next) {
    const auto [left, gainSoFar] = displaced_[next];
    for (std::size_t e = firstEdge_[left]; e < firstEdge_[left + 1]; ++e) {
      const std::uint32_t right = edges[e].right;
      const int holder = edgeOfRight_[right];
      const double gain = gainSoFar + edges[e].weight - (holder < 0 ? 0 : edges[holder].weight);
      if (holder == static_cast<int>(e) || (reachedBy_[right] >= 0 && gain < gain_[right] + noticeable)) continue;
      if (reachedBy_[right] < 0) reached_.push_back(right);
      reachedBy_[right] = static_cast<int>(e);
      gain_[right] = gain;
      if (holder >= 0) displaced_.emplace_back(edges[holder].left, gain);
      if (gain > bestGain) {
        bestGain = gain;
        bestEnd = static_cast<int>(right);
      }
    }
  }
  if (bestEnd >= 0 && edgeOfRight_[bestEnd] >= 0) edgeOfLeft_[edges[edgeOfRight_[bestEnd]].left] = -1;
  for (int right = bestEnd; right >= 0;) {
    const int edge = reachedBy_[right];
    edgeOfRight_[right] = edge;
    const int vacated = std::exchange(edgeOfLeft_[edges[edge].left], edge);
    right = vacated < 0 ? -1 : static_cast<int>(edges[vacated].right);
  }
  for (const std::uint32_t right : reached_) reachedBy_[right] = -1;
  reached_.clear();
}

const std::vector<int>& Matcher::solve(std::span<const MatchEdge> edges, std::size_t leftCount,
                                       std::size_t rightCount) {
  firstEdge_.assign(leftCount + 1, 0);
  for (const MatchEdge& edge : edges) ++firstEdge_[edge.left + 1];
  std::partial_sum(firstEdge_.begin(), firstEdge_.end(), firstEdge_.begin());
  edgeOfLeft_.assign(leftCount, -1);
  edgeOfRight_.assign(rightCount, -1);
  reachedBy_.resize(rightCount, -1);
  gain_.resize(rightCount);
  for (std::uint32_t left = 0; left < leftCount; ++left) insert(edges, left);
  return edgeOfLeft_;
}

std::vector<std::size_t> longestRisingChain(std::span<const double> x, std::span<const double> y) {
  std::vector<std::size_t> order(x.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::tuple(x[i], -y[i], i); });
  std::vector<std::size_t> ends;  // Of the lowest chain of each length.
  std::vector<std::size_t> previous(x.size());
  for (const std::size_t point : order) {
    const auto place = std::ranges::lower_bound(ends, y[point], {}, [&](std::size_t i) { return y[i]; });
    if (place != ends.begin()) previous[point] = *(place - 1);
    if (place == ends.end()) {
      ends.push_back(point);
    } else {
      *place = point;
    }
  }
  for (std::size_t k = ends.size(); k > 1; --k) ends[k - 2] = previous[ends[k - 1]];
  return ends;
}

}  // namespace preciquant::stats
