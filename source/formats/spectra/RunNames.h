#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/IonTable.h"

namespace preciquant::spectra {

/// One column for each file, named as the detector names it. The file's own name is its alias. Throws IncompatibleInput
/// if two files hold one run.
std::vector<Column> columnsOf(const std::vector<std::string>& files);

}  // namespace preciquant::spectra
