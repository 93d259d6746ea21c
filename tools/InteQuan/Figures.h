#pragma once

#include "preciquant/app/report/Report.h"
#include "preciquant/methods/intequan/MethodComparison.h"
/// The report of InteQuan and of InteQuanCalibrator.
namespace preciquant {

/// Drift under the four methods, the normalisers' agreement, and the flags of `method`.
void reportPanel(const Panel& panel, const intequan::SamplePlan& plan, const intequan::MethodComparison& comparison,
                 const intequan::Quantification& result, intequan::Method method, report::Report& page);

void reportRanking(const std::vector<intequan::Candidate>& ranking, report::Report& page);

}  // namespace preciquant
