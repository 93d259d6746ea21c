#pragma once

#include <span>
#include <vector>

/// Tail probabilities and quantiles. Each gives NaN for arguments outside its domain.
namespace preciquant::stats {

double studentQuantile(double probability, double degreesOfFreedom);

}  // namespace preciquant::stats
