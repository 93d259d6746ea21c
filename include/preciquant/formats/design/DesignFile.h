#pragma once

#include <string>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Design.h"

namespace preciquant::design {

/// Reads a sample sheet, an SDRF file, or an OpenMS experimental design as one table or as two.
Design readDesign(const std::string& path, Summary& summary);

}  // namespace preciquant::design
