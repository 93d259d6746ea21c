#pragma once

#include <span>
#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"

/// How precise a result is, by the measures of Li et al. 2015 and Herbrich et al. 2013.
namespace preciquant::assess {

/// What the design says about which assays should agree. A missing value takes no part in any measure.
struct ReplicatePlan {
  std::string factor;  ///< What replicates have in common.
  Levels sets;
  Levels conditions;
  std::vector<double> amounts;  ///< Loading volumes of a dilution design. Empty for any other.

  /// By default, replicates are the assays of one sample, or if there are none, of one condition.
  /// Throws IncompatibleInput if no two assays are replicates.
  static ReplicatePlan of(const AssayTable& assays, const std::string& replicateFactor,
                          const std::string& conditionFactor, const std::string& amountFactor);
};

struct PowerOptions {
  double change = 0.2;  ///< Relative.
  double power = 0.8;
  double significance = 0.05;
  void validate() const;
};

/// Each protein's relative deviation from its median over the replicates (Li, eq. 3), in one assay.
struct Drift {
  AssayIndex assay = 0;
  double mean = missing;
  double meanLow = missing;  ///< The 95% confidence interval of the mean.
  double meanHigh = missing;
  double low = missing;  ///< The range of the central 95% of the proteins.
  double high = missing;
};

struct PeptideCountBin {
  std::string peptides;
  std::size_t proteins;
  double medianCv;
  double meanCv;
};

struct Precision {
  std::vector<double> cv;                     ///< By protein: the median over the sets of replicates.
  std::vector<double> generalizedCv;          ///< Likewise, for a dilution design (Li, eqs. 4 to 7).
  bool followsAmount = false;                 ///< Whether that is about lines (eq. 7) or about constants (eq. 6).
  double rootMeanSquareFoldChange = missing;  ///< Of an assay against its set's geometric mean (Herbrich, eq. 2).
  double medianFoldChange = missing;          ///< Eq. 3.
  double replicatesNeeded = missing;          ///< For each of two groups, for the median protein.
  std::vector<Drift> drift;
  std::vector<PeptideCountBin> byPeptides;

  /// The CV that results are compared by.
  [[nodiscard]] const std::vector<double>& decisiveCv() const { return generalizedCv.empty() ? cv : generalizedCv; }
};

Precision measurePrecision(const ProteinMatrix& matrix, const ReplicatePlan& plan, const PowerOptions& power);

/// The smallest group size at which a two-sided t-test of logarithms has the power.
double replicatesNeeded(double logSd, const PowerOptions& options);

}  // namespace preciquant::assess
