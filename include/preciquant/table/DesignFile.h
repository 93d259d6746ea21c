#pragma once

#include <string>

#include "preciquant/model/Design.h"
#include "preciquant/model/Summary.h"

namespace preciquant::table {

/// Reads an OpenMS experimental design, as one table or as two.
Design readDesign(const std::string& path, Summary& summary);

}  // namespace preciquant::table
