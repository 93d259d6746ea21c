#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"

namespace preciquant::assess {

struct VarianceSources {
  std::vector<std::string> factors;  ///< The last is "residual". Empty if there is too little data.
  std::vector<double> shares;        ///< They sum to 1.
  int components = 0;
  std::size_t incomplete = 0;  ///< Proteins that were left out for a missing value.
};

/// Principal variance component analysis. The leading principal components, which hold 90% of the variance and are at
/// least two, are each split among the factors by REML. Without `factors`, it takes those of the design that group the
/// assays. It uses the standardised logarithms of the proteins that are in all assays.
VarianceSources analyseVarianceSources(const ProteinMatrix& matrix, const AssayTable& assays,
                                       std::vector<std::string> factors, Summary& summary);

}  // namespace preciquant::assess
