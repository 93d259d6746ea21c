#pragma once

#include <string>

#include "preciquant/model/Quantities.h"

namespace preciquant::openms {

/// A protein matrix whose columns are matched to a design, and in its order.
struct MatrixStudy {
  std::string file;
  ProteinMatrix matrix;
  AssayTable assays;
};

/// Reads a protein matrix or an mzTab. Without a design, each column is a sample.
MatrixStudy readMatrixStudy(const std::string& path, const Design* design, Summary& summary);

}  // namespace preciquant::openms
