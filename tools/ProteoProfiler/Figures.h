#pragma once

#include "Tables.h"
#include "preciquant/app/report/Report.h"
namespace preciquant {

/// Residuals, intensities, and the browser of clusters.
void reportClusters(const proteoprofile::ProfiledStudy& profiled, report::Report& page);

void reportProfiles(const Study& study, const PeptideMatrix& peptides,
                    const std::vector<proteoprofile::ProteinProfile>& profiles, report::Report& page);

}  // namespace preciquant
