#pragma once

#include "preciquant/app/report/Report.h"
namespace preciquant::report {

/// JSON with no '<', so that no name can end the element that holds it.
std::string figureData(const std::vector<Figure>& figures);
std::string explorerData(const Explorer& explorer);

}  // namespace preciquant::report
