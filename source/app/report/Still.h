#pragma once

#include <string>

#include "preciquant/app/report/Report.h"

namespace preciquant::report {

/// The figure's first view as SVG, for where scripts are blocked.
std::string stillImage(const Figure& figure);

}  // namespace preciquant::report
