#pragma once

#include "preciquant/proteoprofile/Detection.h"
#include "preciquant/report/Report.h"
namespace preciquant {

/// What the report needs of a feature.
struct FeatureMark {
  double rt;
  double mz;
  double width;
  double score;
  int charge;
};

void reportFeatures(const std::vector<FeatureMark>& features, const proteoprofile::DetectionOptions& options,
                    report::Report& page);

}  // namespace preciquant
