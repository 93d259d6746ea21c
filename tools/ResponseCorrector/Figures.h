#pragma once

#include "preciquant/openms/StudyInput.h"
#include "preciquant/response/ProteinRollup.h"
#include "preciquant/response/ResponseCorrection.h"
namespace preciquant {

void reportCorrection(const openms::Study& study, const response::CorrectionResult& result,
                      const response::CorrectionOptions& options, const response::RollupOptions& rollup,
                      report::Report& page);

}  // namespace preciquant
