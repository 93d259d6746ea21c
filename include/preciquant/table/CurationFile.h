#pragma once

#include <string>

#include "preciquant/model/Decision.h"
#include "preciquant/model/Summary.h"

namespace preciquant::table {

/// Reads a table with the columns `action`, and as needed `cluster`, `run`, `feature`, `sequence` and `protein`.
Curation readCuration(const std::string& path, Summary& summary);

}  // namespace preciquant::table
