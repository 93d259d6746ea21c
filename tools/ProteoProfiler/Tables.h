#pragma once

#include <span>
#include <vector>

#include "preciquant/formats/io/OutputFile.h"
#include "preciquant/methods/proteoprofile/Profiling.h"

/// ProteoProfiler's own tables.
namespace preciquant {

void writeClusterTable(io::OutputFile& file, const proteoprofile::ProfiledStudy& profiled);
void writeFeatureTable(io::OutputFile& file, const proteoprofile::ProfiledStudy& profiled);
void writeProfileTable(io::OutputFile& file, const Study& study, const PeptideMatrix& peptides,
                       const std::vector<proteoprofile::ProteinProfile>& profiles, std::size_t control);

/// The UserParams of a cluster's consensus element.
void appendClusterParams(const proteoprofile::ProfiledStudy& profiled, IonIndex ion, std::string& out);

}  // namespace preciquant
