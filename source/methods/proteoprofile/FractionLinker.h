#pragma once

#include <span>
#include <vector>

#include "preciquant/methods/proteoprofile/Clustering.h"

namespace preciquant::proteoprofile {

/// The linkers keep charges apart. So while they work, a feature's charge also holds the number of its FAIMS voltage.
inline constexpr int chargesPerVoltage = 16;

/// The maps of one fraction, and the clustering that a method adds its clusters to.
struct FractionJob {
  const FeatureSet& set;
  std::span<const PeptideIndex> peptides;
  const IdentificationFilter& filter;
  const ClusteringOptions& options;
  std::vector<ColumnIndex> runs;  ///< Fullest first, then by name. None is empty.
  Clustering& result;
  Progress progress;

  [[nodiscard]] MeasurementIndex begin(std::size_t run) const { return set.first[runs[run]]; }
  [[nodiscard]] MeasurementIndex end(std::size_t run) const { return set.first[runs[run] + 1]; }
  [[nodiscard]] int trueCharge(int charge) const {
    return set.features.voltage.empty() ? charge : charge % chargesPerVoltage;
  }
  [[nodiscard]] double strength(MeasurementIndex feature) const {
    return isMissing(set.features.intensity[feature]) ? 0 : set.features.intensity[feature];
  }
};

/// A feature that a method leaves without a cluster becomes an unidentified cluster of its own.
void linkClassically(const FractionJob& job);
void linkAdaptively(const FractionJob& job);

/// `nodes` equally spaced times over a run, each with a shift of 0.
stats::Curve flatShift(const FractionJob& job, std::size_t run, std::size_t nodes);

/// Changes the shift as little as it can, so that later features stay later.
void keepElutionOrder(stats::Curve& shift);

}  // namespace preciquant::proteoprofile
