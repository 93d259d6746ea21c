#pragma once

#include <string>
#include <vector>

#include "preciquant/model/Quantities.h"
#include "preciquant/table/OutputFile.h"

namespace preciquant::table {

/// A column `protein`, then one column an assay.
void writeProteinMatrix(OutputFile& file, const ProteinMatrix& matrix);

/// The columns `protein`, `sequence`, `charge` and `unique`, then one column an assay.
void writePeptideMatrix(OutputFile& file, const PeptideMatrix& matrix, const std::vector<std::string>& assays);

}  // namespace preciquant::table
