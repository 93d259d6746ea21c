#pragma once

#include <cstddef>

/// Tail probabilities and quantiles. Each gives NaN for arguments outside its domain.
namespace preciquant::stats {

double studentQuantile(double probability, double degreesOfFreedom);
/// The probability of a statistic at least this far from 0. The degrees of freedom may be infinite.
double twoSidedP(double statistic, double degreesOfFreedom);

/// The probability of an F statistic at least this large.
double fisherTailP(double statistic, double numeratorFreedom, double denominatorFreedom);

/// Exact and two-sided.
double signTestP(std::size_t ups, std::size_t downs);
/// Of a two-sided t-test of two equal groups whose means differ by `effect` SDs.
double tTestPower(double effect, double groupSize, double significance);

double digamma(double x);
double trigamma(double x);

}  // namespace preciquant::stats
