#pragma once

#include <span>
#include <vector>

#include "LinkModel.h"
#include "preciquant/core/stats/Matching.h"

namespace preciquant::proteoprofile {

/// How sure a feature's place in its group is.
struct LinkEvidence {
  float logOdds = 0;    ///< Against being an ion of its own.
  float ambiguity = 0;  ///< The probability that it belongs to a neighbouring group instead.
};

/// Groups the features of one charge and a narrow range of m/z. Each run in turn gives up its features, and all of them
/// are assigned anew at once, so that competing links are settled together. That repeats until nothing moves.
class BlockLinker {
 public:
  /// `points` are sorted by run.
  BlockLinker(std::span<const Point> points, const LinkModel& model, double logDensity);

  /// Some groups are empty.
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] const std::vector<std::uint32_t>& groupOfPoint() const { return groupOf_; }
  [[nodiscard]] const std::vector<LinkEvidence>& evidence() const { return evidence_; }

 private:
  bool sweep();
  bool reassignRun(std::size_t begin, std::size_t end);
  void collectEdges(std::size_t begin, std::size_t end);
  void weighEvidence(std::size_t begin, const std::vector<int>& edgeOfPoint);
  bool mergeGroups();
  std::uint32_t emptyGroup();

  std::span<const Point> points_;
  const LinkModel& model_;
  double logDensity_;
  double reach_;
  std::vector<Group> singles_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> groupOf_;
  std::vector<LinkEvidence> evidence_;
  std::vector<std::uint32_t> vacant_;
  std::vector<stats::MatchEdge> edges_;
  std::vector<double> edgeOdds_;
  stats::Matcher matcher_;
};

}  // namespace preciquant::proteoprofile
