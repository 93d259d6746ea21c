#pragma once

#include "preciquant/intequan/Calibration.h"
#include "preciquant/report/Report.h"
/// The report of InteQuan and of InteQuanCalibrator.
namespace preciquant {

/// Drift under the four methods, the normalisers' agreement, and the flags of `options.method`.
void reportPanel(const intequan::Areas& areas, const Panel& panel, const intequan::SamplePlan& plan,
                 const intequan::QuantificationOptions& options, report::Report& page);

void reportRanking(const std::vector<intequan::Candidate>& ranking, report::Report& page);

}  // namespace preciquant
