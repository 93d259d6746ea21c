#pragma once

#include <span>
#include <string>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Target.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::stored {

/// Sorted by fraction, sequence and charge.
std::vector<Target> readTargets(const std::string& path, Summary& summary);
void writeTargets(io::OutputFile& file, std::span<const Target> targets, const ProcessingRecord& record);

std::vector<ClusterMember> readMembers(const std::string& path, Summary& summary);
void writeMembers(io::OutputFile& file, std::span<const ClusterMember> members, const ProcessingRecord& record);

}  // namespace preciquant::stored
