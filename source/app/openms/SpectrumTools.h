#pragma once

#include <string_view>
#include <vector>

#include "preciquant/core/model/Scan.h"
#include "preciquant/formats/spectra/Spectra.h"

/// What feature detection takes from OpenMS.
namespace preciquant::openms {

IsotopeProfiles averagineProfiles();

/// Empty for damaged data.
std::vector<double> decodeNumpress(spectra::Numpress kind, std::string_view bytes);

}  // namespace preciquant::openms
