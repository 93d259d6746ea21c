#pragma once

#include "preciquant/app/cli/StudyInput.h"
#include "preciquant/methods/response/ResponseCorrection.h"
#include "preciquant/methods/rollup/ProteinRollup.h"
namespace preciquant {

void reportCorrection(const Study& study, const response::CorrectionResult& result,
                      const response::CorrectionOptions& options, const rollup::RollupOptions& rollup,
                      report::Report& page);

}  // namespace preciquant
