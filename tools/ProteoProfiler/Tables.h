#pragma once

#include <span>
#include <vector>

#include "preciquant/openms/StudyInput.h"
#include "preciquant/proteoprofile/Clustering.h"
#include "preciquant/proteoprofile/Profiles.h"

/// ProteoProfiler's own tables.
namespace preciquant {

/// The study after clustering and normalisation.
struct ProfiledStudy {
  openms::Study study;
  std::vector<bool> dropped;
  std::vector<float> transferQValue;
  std::vector<proteoprofile::RunAlignment> alignments;
  std::vector<double> intensity;
};

void writeClusterTable(table::OutputFile& file, const ProfiledStudy& profiled);
void writeFeatureTable(table::OutputFile& file, const ProfiledStudy& profiled);
void writeProfileTable(table::OutputFile& file, const openms::Study& study, const PeptideMatrix& peptides,
                       const std::vector<proteoprofile::ProteinProfile>& profiles, std::size_t control);

/// The UserParams of a cluster's consensus element.
void appendClusterParams(const ProfiledStudy& profiled, IonIndex ion, std::string& out);

}  // namespace preciquant
