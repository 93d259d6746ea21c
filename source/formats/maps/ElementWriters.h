#pragma once

#include "PsmWriter.h"
#include "Sites.h"

/// The two ways to write the content of `<consensusElementList>`.
namespace preciquant::maps {

void composeElements(io::OutputFile& file, const ConsensusContent& content, const PsmWriter& psms);
void passElementsThrough(io::OutputFile& file, const ConsensusContent& content, const PsmWriter& psms);

inline std::string inputIntensitiesName(const ConsensusContent& content) {
  return content.record.tool + std::string(inputIntensitiesSuffix);
}

}  // namespace preciquant::maps
