#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::matrix {

/// A column `protein`, then one column an assay.
void writeProteinMatrix(io::OutputFile& file, const ProteinMatrix& matrix);

/// The columns `protein`, `sequence`, `charge` and `unique`, then one column an assay.
void writePeptideMatrix(io::OutputFile& file, const PeptideMatrix& matrix, const std::vector<std::string>& assays);

/// The protein matrix, with the columns gene, description and peptides after the first.
void writeDescribedProteins(io::OutputFile& file, const ProteinMatrix& matrix);

}  // namespace preciquant::matrix
