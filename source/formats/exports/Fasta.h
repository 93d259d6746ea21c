#pragma once

#include <string>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Descriptions.h"

namespace preciquant::exports {

/// Reads the header lines of a FASTA file.
Descriptions readFasta(const std::string& path, Summary& summary);

}  // namespace preciquant::exports
