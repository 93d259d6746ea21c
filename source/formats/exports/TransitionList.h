#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/TransitionLibrary.h"

namespace preciquant::exports {

/// Reads an assay library in OpenSWATH's tabular form.
std::vector<LibraryTransition> readTransitionList(const std::string& path, Summary& summary);

}  // namespace preciquant::exports
