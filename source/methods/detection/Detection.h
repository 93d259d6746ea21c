#pragma once

#include <functional>
#include <map>
#include <memory>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Scan.h"

/// Peptide features from MS1 scans (IRIC's ProteoProfile technical documentation, module 1): peaks in each scan,
/// tracks over the scans, isotope patterns among the tracks, and a score by which the patterns claim their tracks.
namespace preciquant::detection {

struct DetectionOptions {
  Scan::Kind scanKind = Scan::Kind::Unknown;  ///< Overrides what the scans say.
  double ppm = 10;
  double leastIntensity = 0;
  int leastScans = 3;
  int mostGaps = 2;
  double longestPeak = 180;  ///< Seconds. It bounds how much is held in memory.
  int lowestCharge = 1;
  int highestCharge = 6;
  double leastOverlap = 0.3;
  double leastScore = -8;
  void validate() const;
};

/// Centroids stay as they are. Profile data is smoothed with a Butterworth filter, and picked. Any thread may call
/// this.
Scan pickPeaks(Scan scan, const DetectionOptions& options);

/// 0 for a perfect match, and lower for a worse one. `observed` has A+1/A to A+5/A, with 0 for an absent isotope.
double isotopeScore(const std::array<double, 5>& observed, const IsotopeProfiles::Ratios& expected);

/// Takes centroided scans in the order of time. It holds only the last few minutes, and hands on features as they end.
class Detector {
 public:
  Detector(const DetectionOptions& options, IsotopeProfiles profiles, std::function<void(const DetectedFeature&)> emit);
  ~Detector();
  Detector(const Detector&) = delete;
  Detector& operator=(const Detector&) = delete;

  void add(const Scan& peaks);
  Summary finish();

 private:
  struct State;
  std::unique_ptr<State> blank_;
  std::map<double, std::unique_ptr<State>> states_;  ///< By FAIMS voltage, whose scans are series of their own.
};

}  // namespace preciquant::detection
