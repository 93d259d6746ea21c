#include "RunModel.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/base/Types.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::extraction {
namespace {

/// Student's t with four degrees of freedom.
double oddsAt(double score) { return -2.5 * std::log1p(score * score / 4); }

}  // namespace

stats::Curve fitShift(std::span<const double> times, std::span<const double> shifts) {
  constexpr std::size_t mostNodes = 60;
  const std::size_t count = stats::countKnown(shifts);
  if (count == 0) return {};
  return stats::binnedMedians(times, shifts, std::max<std::size_t>(5, static_cast<std::size_t>(std::sqrt(count))),
                              mostNodes);
}

void RunModel::fit(std::span<const Anchor> anchors) {
  constexpr std::size_t leastAnchors = 3;
  if (anchors.size() < leastAnchors) return;
  std::vector<double> targetTimes;
  std::vector<double> shifts;
  std::vector<double> times;
  std::vector<double> masses;
  std::vector<double> errors;
  std::vector<double> widths;
  std::vector<double> scatters;
  for (const auto& [targetRt, mz, peak] : anchors) {
    targetTimes.push_back(targetRt);
    shifts.push_back(peak.rt - targetRt);
    times.push_back(peak.rt);
    masses.push_back(mz);
    errors.push_back(peak.ppm);
    widths.push_back(peak.width);
    scatters.push_back(peak.scatter);
  }
  width = stats::median(widths);
  centroidScale = stats::median(scatters);
  // A curve through few points follows their noise, so the scatter about it is too small.
  const auto widened = [](const std::vector<double>& residuals) {
    return stats::robustSd(residuals) * (1 + 6 / static_cast<double>(stats::countKnown(residuals)));
  };

  constexpr std::size_t perMassNode = 40;
  ppmByRt = stats::binnedMedians(times, errors, perMassNode, 12);
  for (std::size_t k = 0; k < errors.size(); ++k) errors[k] -= ppmByRt(times[k]);
  ppmByMz = stats::binnedMedians(masses, errors, perMassNode, 6);
  for (std::size_t k = 0; k < errors.size(); ++k) errors[k] -= ppmByMz(masses[k]);
  ppmScale = std::max(0.7, widened(errors));

  timeAnchors = stats::countKnown(shifts);
  if (timeAnchors < leastAnchors) return;
  rtShift = fitShift(targetTimes, shifts);
  for (std::size_t k = 0; k < shifts.size(); ++k) shifts[k] -= rtShift(targetTimes[k]);
  rtScale = std::max(width * (0.2 + 8 / static_cast<double>(timeAnchors)), widened(shifts));
}

double RunModel::massOdds(const ElutionPeak& peak, double mz) const {
  return oddsAt((peak.ppm - ppmAt(peak.rt, mz)) / ppmScale);
}

double RunModel::timeOdds(const ElutionPeak& peak, double expected) const {
  return oddsAt((peak.rt - expected) / rtScale);
}

}  // namespace preciquant::extraction
