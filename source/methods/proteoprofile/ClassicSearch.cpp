#include "ClassicSearch.h"

#include <algorithm>

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::proteoprofile {
namespace {

using Possibilities = std::vector<std::vector<MapIon*>>;

/// In each map, the ion of the lowest `cost` among those that match the aim at all.
template <class Cost>
Picks pickBy(const Possibilities& possibilities, const IonPoint& aim, Tolerance tolerance, const Cost& cost) {
  Picks picks(possibilities.size());
  for (std::size_t map = 0; map < picks.size(); ++map) {
    for (MapIon* ion : possibilities[map]) {
      if (closeness(*ion, aim, tolerance) < 1 && (picks[map] == nullptr || cost(*ion) < cost(*picks[map])))
        picks[map] = ion;
    }
  }
  return picks;
}

/// The members' mean closeness to their own average. A map with no member scores the worst.
double disparity(const Picks& picks, int charge, Tolerance tolerance) {
  IonPoint centre = averageOf(picks);
  centre.charge = charge;
  double sum = 0;
  for (const MapIon* ion : picks) sum += ion == nullptr ? 1 : closeness(*ion, centre, tolerance);
  return sum / static_cast<double>(picks.size());
}

}  // namespace

double closeness(const IonPoint& ion, const IonPoint& aim, Tolerance tolerance) {
  const double mzScore = 2 * std::abs(ion.mz - aim.mz) / tolerance.mz;
  const double rtScore = isMissing(ion.rt - aim.rt) ? 1 : std::abs(ion.rt - aim.rt) / tolerance.rt;
  if (!(mzScore <= 2) || rtScore > 1) return 1;
  const double sum = ion.intensity + aim.intensity;
  const double intensityScore = isMissing(sum) ? 1 : std::abs(ion.intensity - aim.intensity) / sum;
  constexpr double otherCharge = 0.2;
  return (ion.charge == aim.charge ? 0 : otherCharge) + (mzScore + rtScore + intensityScore) / 4;
}

IonPoint averageOf(const Picks& picks) {
  std::vector<double> mz;
  std::vector<double> rt;
  std::vector<double> intensity;
  for (const MapIon* ion : picks) {
    if (ion == nullptr) continue;
    mz.push_back(ion->mz);
    rt.push_back(ion->rt);
    intensity.push_back(ion->intensity);
  }
  return {stats::mean(mz), stats::mean(rt), 0, stats::mean(intensity)};
}

Picks bestCluster(std::span<IonMap> maps, const IonPoint& entry, Tolerance tolerance, bool skipClaimed) {
  Possibilities possibilities(maps.size());
  for (std::size_t map = 0; map < maps.size(); ++map) {
    for (auto ion = std::ranges::lower_bound(maps[map], entry.mz - tolerance.mz, {}, &MapIon::mz);
         ion != maps[map].end() && ion->mz <= entry.mz + tolerance.mz; ++ion) {
      if (!skipClaimed || ion->cluster == noIndex) possibilities[map].push_back(&*ion);
    }
  }
  const auto closestTo = [&](const IonPoint& aim) {
    return pickBy(possibilities, aim, tolerance, [&](const MapIon& ion) { return closeness(ion, aim, tolerance); });
  };
  const auto aimAt = [&](const Picks& picks) {
    const IonPoint average = averageOf(picks);
    return closestTo({entry.mz, average.rt, entry.charge, average.intensity});  // The aimed m/z is always the entry's.
  };

  Picks best = closestTo(entry);
  if (std::ranges::count(best, nullptr) == std::ssize(best)) return best;
  const Picks latest = pickBy(possibilities, entry, tolerance, [](const MapIon& ion) { return -ion.rt; });
  const Picks earliest = pickBy(possibilities, entry, tolerance, [](const MapIon& ion) { return ion.rt; });
  for (const Picks& candidate : {aimAt(best), aimAt(latest), aimAt(earliest)}) {
    if (disparity(candidate, entry.charge, tolerance) < disparity(best, entry.charge, tolerance)) best = candidate;
  }
  return best;
}

}  // namespace preciquant::proteoprofile
