#pragma once

#include "preciquant/app/report/Report.h"
#include "preciquant/methods/inference/ProteinComparison.h"

namespace preciquant {

void reportComparison(const PeptideStudy& study, const inference::ComparisonResult& result,
                      const inference::ComparisonOptions& options, report::Report& page);

}  // namespace preciquant
