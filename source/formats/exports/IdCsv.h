#pragma once

#include <string>
#include <vector>

#include "preciquant/core/identify/PsmMapping.h"

namespace preciquant::exports {

/// Reads ProteoProfile's Id file: 33 columns in a fixed order, with or without a header, and times in minutes.
/// Adds the PSMs with no owner and no column.
std::vector<SearchedRun> readIdCsv(const std::string& path, Identifications& identifications, Summary& summary);

}  // namespace preciquant::exports
