#pragma once

#include <span>
#include <string>
#include <vector>

#include "preciquant/methods/assess/Precision.h"

namespace preciquant::assess {

struct PairedCvs {
  double medianReduction = missing;  ///< The first's CV minus the second's.
  std::size_t lowerInFirst = 0;
  std::size_t lowerInSecond = 0;
  double signTestP = missing;  ///< Exact and two-sided. Ties are left out.
};

PairedCvs comparePaired(std::span<const double> first, std::span<const double> second);

/// Lin's concordance correlation (Herbrich, eq. 4). Pairs with a NaN are skipped.
double concordance(std::span<const double> x, std::span<const double> y);

struct AssessedResult {
  std::string name;
  const ProteinMatrix& matrix;
  const Precision& precision;
};

struct Comparison {
  std::string first;
  std::string second;
  std::vector<double> firstCv;  ///< Of the proteins that have a CV in both.
  std::vector<double> secondCv;
  PairedCvs paired;
  double pearson = missing;          ///< The median over the proteins.
  double concordance = missing;      ///< Of all log abundances, each relative to its protein's mean.
  double differenceRatio = missing;  ///< The size of real differences in the second, over that in the first.
  std::string verdict;
};

/// Both have the same assays. A result that only shrinks all differences, real ones too, does not win.
Comparison compareResults(const AssessedResult& first, const AssessedResult& second, const ReplicatePlan& plan);

}  // namespace preciquant::assess
