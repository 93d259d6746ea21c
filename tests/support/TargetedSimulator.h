#pragma once

#include "support/Simulation.h"

namespace preciquant::simulation {

/// Studies like those of Li et al. Six proteins are "STABLE", four are "CHANGED" in the cases, and twelve are "TARGET".
/// The assay itself is the same for every seed.
struct TargetedOptions {
  std::size_t subjects = 40;
  std::size_t aliquots = 1;   ///< Of each subject, for each volume and lot.
  std::size_t pools = 10;     ///< Aliquots of a pooled standard.
  bool variesVolume = false;  ///< 15, 20 and 30 microlitres, and else 20.
  std::size_t lots = 1;
  double handlingCv = 0.12;  ///< Acts on all light signals of a sample, and drifts over the runs.
  double responseCv = 0.15;  ///< Acts on a peptide's light and heavy signal alike.
  double noiseCv = 0.05;
  std::uint64_t seed = 1;
};

Study simulateTargeted(const TargetedOptions& options);

}  // namespace preciquant::simulation
