#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"

namespace preciquant {

/// How a study's samples lie to one another, for a report.
struct SampleMap {
  Eigen::MatrixX2d scores;      ///< Assays by the first two principal components. `missing` for one with no values.
  Eigen::Vector2d shares;       ///< Of the variance.
  AbundanceMatrix correlation;  ///< Between the assays in `Overview::shown`.
};

struct Overview {
  std::vector<std::string> runs;
  std::vector<double> identified;  ///< By run: its identified ions or spectra that have a value.
  std::vector<double> missingShare;
  std::vector<AssayIndex> shown;  ///< By condition, and thinned in a large study.
  std::vector<SampleMap> maps;    ///< Before and after the correction. Empty for fewer than three samples.
};

}  // namespace preciquant
