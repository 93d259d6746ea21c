#pragma once

#include "support/Simulation.h"

namespace preciquant::simulation {

/// Two conditions, A and B, whose samples alternate.
struct LabelFreeOptions {
  std::size_t samples = 6;
  std::size_t fractions = 1;
  std::size_t ions = 4000;
  double ionsPerProtein = 8;
  double gradient = 3600;  ///< Seconds.
  double loading = 0.3;    ///< SD of a run's scale, log2.
  double drift = 0.3;      ///< SD of the response over time, log2. It also sets a slope in m/z.
  double noise = 0.1;      ///< SD of an average ion, log2. Weak ions are noisier.
  double outlierShare = 0.01;
  double missingShare = 0.1;
  double changedShare = 0.1;  ///< Of the proteins. Their accessions start with "CHANGED".
  double log2Change = 1;      ///< B over A.
  bool changesBothWays = false;
  double biologicalSd = 0;  ///< Of a protein between samples, log2.
  std::uint64_t seed = 1;
};

struct LabelFreeStudy : Study {
  std::vector<double> log2Response;  ///< The truth, one for each measurement.
};

LabelFreeStudy simulateLabelFree(const LabelFreeOptions& options);

}  // namespace preciquant::simulation
