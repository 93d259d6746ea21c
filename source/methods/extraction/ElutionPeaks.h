#pragma once

#include <vector>

#include "Envelope.h"
#include "PeakIndex.h"

namespace preciquant::extraction {

struct ElutionPeak {
  double rt = 0;
  double from = 0;
  double to = 0;
  double width = 0;  ///< At half height.
  double area = 0;
  double ppm = 0;      ///< Observed, against the envelope.
  double quality = 0;  ///< Log odds of being such an ion, from its isotopes and its shape alone.
  double scatter = 0;  ///< Of its single centroids, in ppm.
};

struct TraceWindow {
  double from;  ///< Apexes count only from here to `to`.
  double to;
  double ppmShift;
  double ppm;
  double typicalWidth;
};

/// All peaks of an ion's isotopes in the window. The same rule bounds and integrates each.
std::vector<ElutionPeak> findElutionPeaks(const PeakIndex& index, const Envelope& envelope, const TraceWindow& window);

}  // namespace preciquant::extraction
