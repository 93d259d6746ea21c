#pragma once

#include "preciquant/methods/assess/Precision.h"
#include "preciquant/methods/intequan/Calibration.h"

namespace preciquant::intequan {

struct MethodPrecision {
  Method method;
  std::optional<assess::Precision> ofTargets;
  std::string obstacle;  ///< Why there is none.
};

struct MethodComparison {
  bool hasReplicates = false;  ///< Without them, all samples are compared, and real differences count as scatter.
  std::vector<MethodPrecision> methods;
};

/// How precise the targets are under each of the four methods (Li et al. 2015).
MethodComparison compareMethods(const Areas& areas, const Panel& panel, const SamplePlan& plan);

}  // namespace preciquant::intequan
