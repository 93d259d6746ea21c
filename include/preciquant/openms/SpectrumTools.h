#pragma once

#include <string_view>
#include <vector>

#include "preciquant/model/Scan.h"
#include "preciquant/xml/Spectra.h"

/// What feature detection takes from OpenMS.
namespace preciquant::openms {

IsotopeProfiles averagineProfiles();

/// Empty for damaged data.
std::vector<double> decodeNumpress(xml::Numpress kind, std::string_view bytes);

}  // namespace preciquant::openms
