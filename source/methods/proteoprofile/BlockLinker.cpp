#include "BlockLinker.h"

#include <utility>

namespace preciquant::proteoprofile {

BlockLinker::BlockLinker(std::span<const Point> points, const LinkModel& model, double logDensity)
    : points_(points),
      model_(model),
      logDensity_(logDensity),
      reach_(model.ppmReach()),
      groupOf_(points.size(), noIndex),
      evidence_(points.size()) {
  constexpr int mostSweeps = 6;
  singles_.reserve(points.size());
  for (const Point& point : points) singles_.push_back(model.single(point));
  bool moved = sweep();
  for (int round = 1; round < mostSweeps && moved; ++round) {
    moved = mergeGroups();
    moved |= sweep();
  }
}

bool BlockLinker::sweep() {
  bool moved = false;
  for (std::size_t begin = 0, end = 0; begin < points_.size(); begin = end) {
    while (end < points_.size() && points_[end].run == points_[begin].run) ++end;
    moved |= reassignRun(begin, end);
  }
  return moved;
}

std::uint32_t BlockLinker::emptyGroup() {
  if (vacant_.empty()) {
    groups_.emplace_back();
    return toIndex(groups_.size() - 1);
  }
  const std::uint32_t group = vacant_.back();
  vacant_.pop_back();
  groups_[group] = {};
  return group;
}

void BlockLinker::collectEdges(std::size_t begin, std::size_t end) {
  constexpr double tieBreak = 1e-3;  // Keeps a link whose intensity disagrees possible.
  edges_.clear();
  edgeOdds_.clear();
  for (std::size_t p = begin; p < end; ++p) {
    for (std::uint32_t g = 0; g < groups_.size(); ++g) {
      const Moments& ppm = groups_[g].ppm;
      if (std::abs((ppm.origin - points_[p].ppm) * ppm.count + ppm.sum) >= reach_ * ppm.count) continue;
      const double odds = model_.logOdds(groups_[g], singles_[p], logDensity_);
      if (!(odds > 0)) continue;
      edges_.push_back(
          {toIndex(p - begin), g, std::max(odds + model_.levelAgreement(groups_[g], singles_[p]), tieBreak * odds)});
      edgeOdds_.push_back(odds);
    }
  }
}

void BlockLinker::weighEvidence(std::size_t begin, const std::vector<int>& edgeOfPoint) {
  const auto edgesOf = [&](std::uint32_t left) {
    return std::span(std::ranges::lower_bound(edges_, left, {}, &stats::MatchEdge::left),
                     std::ranges::upper_bound(edges_, left, {}, &stats::MatchEdge::left));
  };
  const auto weightOf = [&](std::uint32_t left, std::uint32_t right) {
    const auto own = edgesOf(left);
    const auto edge = std::ranges::find(own, right, &stats::MatchEdge::right);
    return edge == own.end() ? 0 : edge->weight;
  };
  for (std::uint32_t left = 0; left < edgeOfPoint.size(); ++left) {
    evidence_[begin + left] = {};
    if (edgeOfPoint[left] < 0) continue;
    const stats::MatchEdge& chosen = edges_[edgeOfPoint[left]];
    double rivals = 0;
    for (const stats::MatchEdge& other : edgesOf(left)) {
      if (other.right == chosen.right) continue;
      double change = other.weight - chosen.weight;
      const auto holder =
          std::ranges::find_if(edgeOfPoint, [&](int edge) { return edge >= 0 && edges_[edge].right == other.right; });
      if (holder != edgeOfPoint.end()) change += weightOf(edges_[*holder].left, chosen.right) - edges_[*holder].weight;
      rivals += std::exp(change);
    }
    evidence_[begin + left] = {static_cast<float>(edgeOdds_[edgeOfPoint[left]]),
                               static_cast<float>(rivals / (1 + rivals))};
  }
}

bool BlockLinker::reassignRun(std::size_t begin, std::size_t end) {
  for (std::size_t p = begin; p < end; ++p) {
    if (groupOf_[p] == noIndex) continue;
    groups_[groupOf_[p]].remove(singles_[p]);
    if (groups_[groupOf_[p]].size() > 0) continue;
    vacant_.push_back(std::exchange(groupOf_[p], noIndex));
  }
  collectEdges(begin, end);
  const std::vector<int>& edgeOfPoint = matcher_.solve(edges_, end - begin, groups_.size());
  weighEvidence(begin, edgeOfPoint);
  bool moved = false;
  for (std::size_t p = begin; p < end; ++p) {
    const int edge = edgeOfPoint[p - begin];
    const std::uint32_t joined = edge < 0 ? noIndex : edges_[edge].right;
    moved |= joined != groupOf_[p];
    groupOf_[p] = joined == noIndex ? emptyGroup() : joined;
    groups_[groupOf_[p]].add(singles_[p]);
  }
  return moved;
}

/// One ion can start out as two groups, which no move of a single feature would join.
bool BlockLinker::mergeGroups() {
  std::vector<std::uint32_t> plural;
  for (std::uint32_t g = 0; g < groups_.size(); ++g) {
    if (groups_[g].size() > 1 && groups_[g].size() + 1 < model_.runCount) plural.push_back(g);
  }
  std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> candidates;
  for (std::size_t i = 0; i < plural.size(); ++i) {
    for (const std::uint32_t other : std::span(plural).first(i)) {
      const Group& a = groups_[plural[i]];
      const Group& b = groups_[other];
      if (a.size() + b.size() > model_.runCount || std::abs(a.ppm.mean() - b.ppm.mean()) > reach_) continue;
      if (const double odds = model_.logOdds(a, b, logDensity_); odds > 0)
        candidates.emplace_back(-odds, other, plural[i]);
    }
  }
  if (candidates.empty()) return false;
  std::ranges::sort(candidates);

  const Buckets members(groups_.size(), groupOf_);
  std::vector<bool> touched(groups_.size());
  const auto runOf = [&](std::uint32_t p) { return points_[p].run; };
  for (const auto& [rank, a, b] : candidates) {
    const auto sharesRun = [&, first = members[a]](std::uint32_t p) {
      return std::ranges::binary_search(first, runOf(p), {}, runOf);
    };
    if (touched[a] || touched[b] || std::ranges::any_of(members[b], sharesRun)) continue;
    touched[a] = touched[b] = true;
    groups_[a].add(std::exchange(groups_[b], {}));
    vacant_.push_back(b);
    for (const std::uint32_t p : members[b]) groupOf_[p] = a;
  }
  return std::ranges::count(touched, true) > 0;
}

}  // namespace preciquant::proteoprofile
