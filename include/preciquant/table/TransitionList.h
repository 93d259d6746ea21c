#pragma once

#include <string>
#include <vector>

#include "preciquant/model/Summary.h"
#include "preciquant/model/TransitionLibrary.h"

namespace preciquant::table {

/// Reads an assay library in OpenSWATH's tabular form.
std::vector<LibraryTransition> readTransitionList(const std::string& path, Summary& summary);

}  // namespace preciquant::table
