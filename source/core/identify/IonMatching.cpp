#include "preciquant/core/identify/IonMatching.h"

#include <cmath>
#include <unordered_map>

namespace preciquant {

IonAssignment matchByPeptide(const Measurements& measurements, std::span<const PeptideIndex> peptides,
                             Summary& summary) {
  IonAssignment result;
  std::unordered_map<std::uint64_t, IonIndex> ionOfKey;
  for (std::size_t m = 0; m < measurements.size(); ++m) {
    IonIndex ion = toIndex(result.ionCount);
    if (peptides[m] != noIndex) {
      const auto volts =
          static_cast<std::uint16_t>(measurements.voltage.empty() ? 0 : std::lround(10 * measurements.voltage[m]));
      const std::uint64_t key =
          (std::uint64_t{peptides[m]} << 16U | volts) << 8U | static_cast<std::uint8_t>(measurements.charge[m]);
      ion = ionOfKey.try_emplace(key, ion).first->second;
    }
    if (ion == result.ionCount) ++result.ionCount;
    result.ionOfMeasurement.push_back(ion);
  }

  const Buckets byIon(result.ionCount, result.ionOfMeasurement);
  const auto strength = [&](MeasurementIndex m) {
    return std::pair(isMissing(measurements.intensity[m]) ? 0 : measurements.intensity[m], measurements.rt[m]);
  };
  std::vector<MeasurementIndex> members;
  for (std::size_t ion = 0; ion < byIon.size(); ++ion) {
    members.assign(byIon[ion].begin(), byIon[ion].end());
    std::ranges::stable_sort(members, {}, [&](MeasurementIndex m) { return measurements.column[m]; });
    for (std::size_t k = 1; k < members.size(); ++k) {
      if (measurements.column[members[k]] != measurements.column[members[k - 1]]) continue;
      if (strength(members[k - 1]) > strength(members[k])) std::swap(members[k - 1], members[k]);
      result.ionOfMeasurement[members[k - 1]] = toIndex(result.ionCount++);
    }
  }
  summary.changed("further signals of one ion in one run (kept apart, and summed into the peptide)",
                  result.ionCount - byIon.size());
  return result;
}

}  // namespace preciquant
