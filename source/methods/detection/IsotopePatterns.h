#pragma once

#include <vector>

#include "Tracks.h"

namespace preciquant::detection {

struct Pattern {
  struct Member {
    std::uint32_t track;
    double ratio;  ///< To the monoisotopic track, in the scans that both have.
    std::size_t isotope = 0;
  };

  int charge = 0;
  double score = 0;
  std::vector<Member> members;  ///< The first is the monoisotopic one.
};

/// Lets the patterns claim their tracks from the best score down, and returns those that got theirs.
/// `tracks` are sorted by m/z.
std::vector<Pattern> claimPatterns(const std::vector<Track>& tracks, const IsotopeProfiles& profiles,
                                   const DetectionOptions& options);

DetectedFeature describeFeature(const Pattern& pattern, const std::vector<Track>& tracks,
                                const std::vector<double>& times, const IsotopeProfiles& profiles);

}  // namespace preciquant::detection
