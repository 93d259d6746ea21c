#pragma once

#include "preciquant/app/report/Report.h"
#include "preciquant/methods/assess/PanelEvaluation.h"
namespace preciquant {

/// `options` is null where a saved model was applied. `evaluations` is empty where the classes are unknown.
void reportClassifiers(const report::Texts& inputs, const report::Texts& assays,
                       const std::vector<assess::Scores>& scores, const assess::ClassLabels& labels,
                       const std::vector<assess::Evaluation>& evaluations, const assess::EvaluationOptions* options,
                       report::Report& page);

}  // namespace preciquant
