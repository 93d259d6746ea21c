#include "SpectrumClusters.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/DisjointSets.h"
#include "preciquant/core/base/Error.h"

namespace preciquant::clustering {
namespace {

/// By ascending m/z.
std::vector<std::uint32_t> strongestOf(const Scan& spectrum, std::vector<std::uint32_t> peaks, std::size_t most) {
  if (peaks.size() <= most) return peaks;
  std::ranges::nth_element(peaks, peaks.begin() + static_cast<std::ptrdiff_t>(most), {},
                           [&](std::uint32_t i) { return std::pair(-spectrum.intensity[i], i); });
  peaks.resize(most);
  std::ranges::sort(peaks);
  return peaks;
}

/// The windows follow Good et al. 2009, doi:10.1016/j.jasms.2009.03.006.
bool isOfPrecursor(double mz, const Scan& spectrum) {
  constexpr double isolation = 3.1;
  constexpr double neutralLosses = 60;
  const double mass = spectrum.precursorMz * spectrum.precursorCharge;
  for (int charge = 1; charge < spectrum.precursorCharge; ++charge) {
    if (mz > (mass - neutralLosses) / charge && mz < (mass + isolation * spectrum.precursorCharge) / charge)
      return true;
  }
  return std::abs(mz - spectrum.precursorMz) < isolation;
}

int sharedPeaks(const Fingerprint& a, const Fingerprint& b, double tolerance) {
  int shared = 0;
  for (std::size_t i = 0, j = 0; i < a.size && j < b.size;) {
    const float difference = a.peaks[i] - b.peaks[j];
    shared += std::abs(difference) <= tolerance ? 1 : 0;
    i += difference <= tolerance ? 1 : 0;
    j += difference >= -tolerance ? 1 : 0;
  }
  return shared;
}

}  // namespace

void SpectrumOptions::validate() const {
  requireOption(mostPeaks >= 1, "max_peaks", "must be at least 1.");
  requireOption(leastShared >= 1 && leastShared <= static_cast<int>(Fingerprint::mostPeaks), "min_shared_peaks",
                "must be from 1 to 20.");
  requireOption(precursorPpm > 0, "mz_tolerance", "must be positive.");
  requireOption(fragmentTolerance > 0, "fragment_tolerance", "must be positive.");
}

Scan cleanSpectrum(Scan spectrum, const SpectrumOptions& options) {
  std::vector<std::uint32_t> peaks = indices(spectrum.mz.size());
  if (spectrum.isEtd) std::erase_if(peaks, [&](std::uint32_t i) { return isOfPrecursor(spectrum.mz[i], spectrum); });
  peaks = strongestOf(spectrum, std::move(peaks), options.mostPeaks);
  for (std::vector<double>* values : {&spectrum.mz, &spectrum.intensity}) {
    for (std::size_t k = 0; k < peaks.size(); ++k) (*values)[k] = (*values)[peaks[k]];
    values->resize(peaks.size());
  }
  return spectrum;
}

Fingerprint Fingerprint::of(const Scan& spectrum) {
  Fingerprint print{spectrum.precursorMz, std::accumulate(spectrum.intensity.begin(), spectrum.intensity.end(), 0.0),
                    spectrum.precursorCharge, spectrum.isEtd};
  for (const std::uint32_t i : strongestOf(spectrum, indices(spectrum.mz.size()), mostPeaks))
    print.peaks[print.size++] = static_cast<float>(spectrum.mz[i]);
  return print;
}

std::vector<std::uint32_t> clusterSpectra(std::span<const Fingerprint> spectra, const SpectrumOptions& options) {
  // In a large cohort a precursor has thousands of spectra. Chains of neighbours still join them, in linear time.
  constexpr std::size_t mostNeighbours = 256;
  options.validate();
  const auto kindOf = [&](std::uint32_t s) { return std::pair(spectra[s].charge, spectra[s].isEtd); };
  const std::vector<std::uint32_t> order =
      orderBy(spectra.size(), [&](std::uint32_t s) { return std::tuple(kindOf(s), spectra[s].mz, spectra[s].total); });
  DisjointSets clusters(spectra.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    const Fingerprint& own = spectra[order[k]];
    for (std::size_t step = 1; step <= std::min(k, mostNeighbours) && own.mz > 0; ++step) {
      const std::uint32_t other = order[k - step];
      if (kindOf(other) != kindOf(order[k]) || own.mz - spectra[other].mz > 1e-6 * options.precursorPpm * own.mz) break;
      if (clusters.find(other) != clusters.find(order[k]) &&
          sharedPeaks(own, spectra[other], options.fragmentTolerance) >= options.leastShared)
        clusters.unite(other, order[k]);
    }
  }
  std::vector<std::uint32_t> strongest = indices(spectra.size());
  for (std::uint32_t s = 0; s < spectra.size(); ++s) {
    if (std::uint32_t& best = strongest[clusters.find(s)]; spectra[s].total > spectra[best].total) best = s;
  }
  std::vector<std::uint32_t> result(spectra.size());
  for (std::uint32_t s = 0; s < spectra.size(); ++s) result[s] = strongest[clusters.find(s)];
  return result;
}

}  // namespace preciquant::clustering
