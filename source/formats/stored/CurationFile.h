#pragma once

#include <string>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Decision.h"

namespace preciquant::stored {

/// Reads a table with the columns `action`, and as needed `cluster`, `run`, `feature`, `sequence` and `protein`.
Curation readCuration(const std::string& path, Summary& summary);

}  // namespace preciquant::stored
