#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace preciquant::stats {

struct MatchEdge {
  std::uint32_t left;
  std::uint32_t right;
  double weight;  ///< Positive.
};

/// The bipartite matching of the greatest total weight, in which any node may stay single. The edges are sorted by
/// `left`. Returns each left node's edge, or -1. It is fast where few nodes compete, and keeps its buffers.
class Matcher {
 public:
  const std::vector<int>& solve(std::span<const MatchEdge> edges, std::size_t leftCount, std::size_t rightCount);

 private:
  void insert(std::span<const MatchEdge> edges, std::uint32_t newcomer);

  std::vector<std::size_t> firstEdge_;
  std::vector<int> edgeOfLeft_;
  std::vector<int> edgeOfRight_;
  std::vector<double> gain_;
  std::vector<int> reachedBy_;
  std::vector<std::uint32_t> reached_;
  std::vector<std::pair<std::uint32_t, double>> displaced_;
};

/// The longest chain of points that rises strictly in both coordinates, as indices.
std::vector<std::size_t> longestRisingChain(std::span<const double> x, std::span<const double> y);

}  // namespace preciquant::stats
