#pragma once

#include <boost/container/small_vector.hpp>

#include <vector>

#include "preciquant/methods/detection/Detection.h"

namespace preciquant::detection {

/// One m/z over consecutive scans, with a single elution peak.
struct Track {
  double mz = 0;
  double mzFrom = 0;
  double mzTo = 0;
  int first = 0;  ///< Scan numbers.
  int apex = 0;
  std::vector<float> heights;  ///< 0 in a gap.

  [[nodiscard]] int end() const { return first + static_cast<int>(heights.size()); }
  [[nodiscard]] double at(int scan) const { return scan >= first && scan < end() ? heights[scan - first] : 0; }
};

/// Fills the gaps from their neighbours, and smooths lightly.
std::vector<double> elutionProfile(const std::vector<float>& heights);

/// Follows peaks from scan to scan.
class Tracker {
 public:
  explicit Tracker(const DetectionOptions& options) : options_(options) {}

  /// Appends the tracks that have ended.
  void add(const Scan& peaks, std::vector<Track>& ended);
  void finish(std::vector<Track>& ended);

  [[nodiscard]] const std::vector<double>& times() const { return times_; }

 private:
  struct Sample {
    double mz;
    float height;
  };

  // NOLINTNEXTLINE(bugprone-exception-escape): moving a small_vector of plain values allocates nothing
  struct OpenTrack {
    double mz;
    double weight;
    int first;
    boost::container::small_vector<Sample, 1> samples;  ///< Most tracks are one peak of noise.
  };

  void extend(OpenTrack& track, double mz, double height) const;
  /// Splits the track at its valleys. With `keepLast`, its last elution peak stays open.
  void release(OpenTrack& track, bool keepLast, std::vector<Track>& ended) const;

  const DetectionOptions& options_;
  std::vector<double> times_;
  std::vector<OpenTrack> open_;  ///< By m/z.
  std::vector<OpenTrack> next_;
};

}  // namespace preciquant::detection
