#pragma once

#include <vector>

#include "preciquant/core/stats/Curve.h"
#include "preciquant/core/stats/TwoWayFit.h"

/// Fits log2 values of signals (rows) in samples (columns) as row + column. A value's variance is the trend at its
/// intensity, times a factor that its row earns by disagreeing with the other rows. Errors are Student-t.
namespace preciquant::stats {

/// What blocks of values show about the trend of variance over intensity.
struct TrendSample {
  std::vector<double> levels;
  std::vector<double> variances;
  std::vector<double> freedom;

  /// From an unweighted fit of one connected block. NaN is missing.
  static TrendSample of(const RowMatrix& values);
};

Curve varianceTrend(const std::vector<TrendSample>& samples);

struct RobustTwoWayFit : TwoWayFit {
  RowMatrix weights;  ///< Each value's precision, and 0 where it is missing.
};

struct Robustness {
  double trendFreedom = 3;    ///< How many of a row's own values the trend outweighs.
  double studentFreedom = 4;  ///< Low where single values go wrong, and high where whole rows do.
};

RobustTwoWayFit fitTwoWayRobustly(const RowMatrix& values, const Curve& trend, Robustness robustness = {});

}  // namespace preciquant::stats
