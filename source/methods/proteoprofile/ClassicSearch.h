#pragma once

#include <span>
#include <vector>

#include "preciquant/methods/proteoprofile/Closeness.h"

namespace preciquant::proteoprofile {

struct MapIon : IonPoint {
  MeasurementIndex feature = 0;
  std::uint32_t cluster = noIndex;  ///< The cluster that has claimed it.
};

/// One map's ions at their aligned positions, by ascending m/z.
using IonMap = std::vector<MapIon>;

/// One ion or null for each map.
using Picks = std::vector<MapIon*>;

/// The least disparate of the four published candidates for an entry.
Picks bestCluster(std::span<IonMap> maps, const IonPoint& entry, Tolerance tolerance, bool skipClaimed);

/// The mean position and intensity of the picked ions.
IonPoint averageOf(const Picks& picks);

}  // namespace preciquant::proteoprofile
