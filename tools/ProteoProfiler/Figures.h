#pragma once

#include "Tables.h"
#include "preciquant/report/Report.h"
namespace preciquant {

/// Residuals, intensities, and the browser of clusters.
void reportClusters(const ProfiledStudy& profiled, report::Report& page);

void reportProfiles(const openms::Study& study, const PeptideMatrix& peptides,
                    const std::vector<proteoprofile::ProteinProfile>& profiles, report::Report& page);

}  // namespace preciquant
