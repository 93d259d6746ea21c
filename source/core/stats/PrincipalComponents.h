#pragma once

#include <cstdint>
#include <vector>

#include "preciquant/core/stats/TwoWayFit.h"

namespace preciquant::stats {

struct PrincipalComponents {
  std::vector<std::uint32_t> samples;  ///< Those that have any value.
  std::size_t variables = 0;           ///< Those that vary, and are in all these samples.
  Eigen::MatrixXd scores;              ///< Samples by components, the largest first.
  Eigen::VectorXd shares;              ///< Of the variance.
};

/// Of the log2 of positive values, with variables in rows and samples in columns.
PrincipalComponents principalComponents(const RowMatrix& values, bool standardize);

}  // namespace preciquant::stats
