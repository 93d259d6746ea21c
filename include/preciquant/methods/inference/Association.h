#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"

/// Tests proteins against an outcome across plexes or batches (Herbrich et al. 2013, doi:10.1021/pr300624g).
/// Abundances are relative to their plex, whose own mean is unknown. A random intercept absorbs it for a numeric
/// outcome (eqs. 5 and 6), and differences within plexes cancel it for two levels.
namespace preciquant::inference {

struct AssociationOptions {
  std::string outcome;
  std::string batch = "Fraction_Group";
  std::string subject;  ///< By default the biological replicate, or else the sample.
  std::vector<std::string> covariates;
  std::string caseLevel;
  std::string controlLevel;
  bool moderate = false;                   ///< Two levels only.
  std::vector<std::string> jointProteins;  ///< Numeric only. If given, these alone are tested, in one model.
};

struct Association {
  std::uint32_t protein = 0;  ///< The row of the matrix.
  int n = 0;                  ///< Independent samples.
  double estimate = missing;  ///< Outcome per log2 abundance, or log2 of case over control.
  double standardError = missing;
  double degreesOfFreedom = missing;
  double pValue = missing;
  double qValue = missing;
  double rSquared = missing;
  double betweenBatchShare = missing;
  double stackedRSquared = missing;
  std::string status = "ok";  ///< Or why there is no result.
};

struct AssociationResult {
  std::vector<Association> proteins;
  std::string estimateMeaning;
  std::vector<double> outcomeOfAssay;  ///< 1 and 0 for case and control. `missing` for an assay that is not used.
  Levels batches;
  Summary summary;
  bool hasTwoLevels = false;
  bool hasBatches = false;
  bool hasReplicates = false;             ///< Technical ones, which were averaged.
  std::vector<std::string> levelNames{};  ///< The control and the case.
};

/// Throws IncompatibleInput if the outcome does not vary within any batch.
AssociationResult associate(const ProteinMatrix& matrix, const AssayTable& assays, const AssociationOptions& options,
                            const Progress& progress = {});

}  // namespace preciquant::inference
