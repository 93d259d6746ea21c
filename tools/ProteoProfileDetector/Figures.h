#pragma once

#include "preciquant/app/report/Report.h"
#include "preciquant/methods/detection/Detection.h"
namespace preciquant {

/// What the report needs of a feature.
struct FeatureMark {
  double rt;
  double mz;
  double width;
  double score;
  int charge;
};

void reportFeatures(const std::vector<FeatureMark>& features, const detection::DetectionOptions& options,
                    report::Report& page);

}  // namespace preciquant
