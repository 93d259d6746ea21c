#pragma once

#include <span>
#include <vector>

#include "ElutionPeaks.h"
#include "preciquant/core/stats/Curve.h"

namespace preciquant::extraction {

/// A peak that is trusted to be its target's.
struct Anchor {
  double targetRt;  ///< `missing` where that tells nothing of the alignment.
  double mz;
  ElutionPeak peak;
};

/// Where a run has its ions, and how far they scatter about that.
struct RunModel {
  stats::Curve rtShift;
  stats::Curve ppmByRt;
  stats::Curve ppmByMz;
  double rtScale = 60;
  double ppmScale = 5;
  double centroidScale = 0;  ///< ppm
  double width = 12;
  std::size_t timeAnchors = 0;

  void fit(std::span<const Anchor> anchors);
  [[nodiscard]] double ppmAt(double rt, double mz) const { return ppmByRt(rt) + ppmByMz(mz); }
  /// At most 0, for a peak that lies just as expected.
  [[nodiscard]] double massOdds(const ElutionPeak& peak, double mz) const;
  [[nodiscard]] double timeOdds(const ElutionPeak& peak, double expected) const;
};

/// A shift as a function of time, as supple as the number of pairs allows. Empty for none.
stats::Curve fitShift(std::span<const double> times, std::span<const double> shifts);

}  // namespace preciquant::extraction
