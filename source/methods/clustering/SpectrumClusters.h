// Cleans MS2 spectra, and clusters those of one precursor across runs (Lyutvinskiy et al. 2013,
// doi:10.1074/mcp.O112.023804).
#pragma once

#include <array>
#include <span>
#include <vector>

#include "preciquant/core/model/Scan.h"
#include "preciquant/core/model/Target.h"

namespace preciquant::clustering {

struct SpectrumOptions {
  int mostPeaks = 200;
  int leastShared = 10;  ///< Of the 20 strongest.
  double precursorPpm = 10;
  double fragmentTolerance = 0.3;  ///< m/z

  void validate() const;
};

/// Keeps the strongest peaks. An ETD spectrum first loses its precursor, its charge-reduced forms and their neutral
/// losses.
Scan cleanSpectrum(Scan spectrum, const SpectrumOptions& options);

/// What clustering needs of a spectrum.
struct Fingerprint {
  static constexpr std::size_t mostPeaks = 20;

  double mz = 0;
  double total = 0;
  int charge = 0;
  bool isEtd = false;
  std::uint8_t size = 0;
  std::array<float, mostPeaks> peaks{};  ///< Ascending.

  static Fingerprint of(const Scan& spectrum);
};

/// For each spectrum, the strongest of its cluster.
std::vector<std::uint32_t> clusterSpectra(std::span<const Fingerprint> spectra, const SpectrumOptions& options);

}  // namespace preciquant::clustering
