#pragma once

#include "preciquant/app/report/Report.h"
#include "preciquant/methods/inference/ProteinComparison.h"

namespace preciquant {

/// `ions` is null for a protein matrix.
void reportComparison(const PeptideMatrix* ions, const inference::ComparisonResult& result,
                      const inference::ComparisonOptions& options, report::Report& page);

}  // namespace preciquant
