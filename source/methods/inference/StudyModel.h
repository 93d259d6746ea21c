#pragma once

#include "Contrasts.h"
#include "preciquant/core/model/Samples.h"
#include "preciquant/core/stats/WeightedModel.h"

namespace preciquant::inference {

/// The independent units of a study, and what the design says of each.
struct Units {
  Buckets assays;  ///< A unit's technical replicates, which are averaged.
  std::vector<std::uint32_t> condition;
  std::vector<std::uint32_t> subject;
  /// Ions are compared only within a block, which is a plex or a batch. Its assays, in ascending order.
  std::vector<std::vector<AssayIndex>> blocks;
  std::vector<std::uint32_t> plex;   ///< Empty without plexes.
  std::vector<std::uint32_t> batch;  ///< Empty without batches.
  Eigen::MatrixXd covariates;
  Samples structure;

  [[nodiscard]] std::size_t size() const { return condition.size(); }

  /// Assays that cannot be used lose their condition.
  static Units of(const AssayTable& assays, const std::vector<bool>& hasValues, const ComparisonOptions& options,
                  Levels& conditions, Summary& summary);
};

/// The linear model that answers a contrast. Its leading coefficients are the conditions' means.
struct LinearDesign {
  Eigen::MatrixXd predictors;
  std::vector<std::uint32_t> groups;  ///< The factor with the most levels, which is absorbed.
  std::size_t groupCount = 1;
  Eigen::VectorXd used;  ///< 1 or 0 for each unit.
  bool isPaired = false;

  [[nodiscard]] stats::WeightedModel weighted(const Eigen::VectorXd& weights) const {
    return {predictors, groups, groupCount, weights.cwiseProduct(used)};
  }
};

/// All units, with or without an intercept for each subject.
LinearDesign designOf(const Units& units, std::size_t conditionCount, bool isPaired);

/// Pairs the subjects where most of the contrast's units have a partner. Throws IncompatibleInput, with the reason, if
/// the contrast cannot be estimated or has no replicates.
LinearDesign designFor(const Units& units, const Question& question, const Contrast& contrast,
                       const ComparisonOptions& options, bool subjectsAreReal);

}  // namespace preciquant::inference
