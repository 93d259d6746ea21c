#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "preciquant/core/model/Scan.h"

namespace preciquant::extraction {

/// The centroids of one series of scans, in nine bytes each, arranged for tracing a mass over time.
class PeakIndex {
 public:
  void add(const Scan& peaks);
  void finish();

  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  /// Weaker signals were not recorded, near this scan.
  [[nodiscard]] double floorAt(std::size_t scan) const { return floors_[scan]; }

  /// One centroid within the tolerance for each scan from `first` on, or 0. Of several, a near and strong one.
  void trace(double mz, double ppm, std::size_t first, std::span<float> intensities, std::span<float> masses) const;

 private:
  static constexpr std::size_t scansPerBlock = 128;

  struct Block {
    std::vector<std::uint32_t> starts;  ///< By bin of m/z.
    std::vector<float> mz;
    std::vector<float> intensity;
    std::vector<std::uint8_t> scan;
  };

  std::vector<double> times_;
  std::vector<double> floors_;
  std::vector<Block> blocks_;
  Block open_;
};

/// A run's scans, by FAIMS voltage.
using RunPeaks = std::map<double, PeakIndex>;

}  // namespace preciquant::extraction
