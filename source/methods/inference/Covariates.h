#pragma once

#include <Eigen/Core>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Design.h"
#include "preciquant/core/model/Samples.h"

namespace preciquant::inference {

/// Empty text counts as a number that is missing.
bool allAreNumbers(const std::vector<std::string>& values);

/// Assays by columns: one for a numeric covariate, and one for each level but the first of any other. NaN is missing.
Eigen::MatrixXd covariateColumns(const AssayTable& assays, const std::vector<std::string>& names,
                                 const std::vector<bool>& used, Summary& summary);

/// What a test may count as independent: the assays that have one subject, one level and the same covariates become one
/// unit. Where subjects are only replicate numbers, samples stay apart. `noIndex` for an assay that lacks any of these.
Levels independentUnits(const Samples& samples, const Levels& levels, const Eigen::MatrixXd& covariates);

/// Appends a column for each level but the first.
void appendIndicators(const Levels& levels, Eigen::MatrixXd& columns);

}  // namespace preciquant::inference
