#pragma once

#include "preciquant/core/base/Types.h"

namespace preciquant::proteoprofile {

/// An ion, or the values that a cluster aims at. The time and the intensity of an aim may be `missing`.
struct IonPoint {
  double mz = 0;
  double rt = missing;
  int charge = 0;
  double intensity = missing;
};

struct Tolerance {
  double mz;  ///< In m/z units.
  double rt;
};

/// The published score: 0 for identical ions, and 1 outside the tolerances. m/z counts half, and time and intensity a
/// quarter each. Another charge adds 0.2.
double closeness(const IonPoint& ion, const IonPoint& aim, Tolerance tolerance);

}  // namespace preciquant::proteoprofile
