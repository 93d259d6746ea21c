#pragma once

#include "preciquant/methods/inference/Association.h"

namespace preciquant::inference {

/// The independent samples of a study, with what the design says about them.
struct Cohort {
  struct Measurement {
    std::uint32_t batch;
    std::vector<AssayIndex> assays;  ///< Technical replicates and repeat injections, which are averaged.
  };

  bool hasTwoLevels = false;
  std::string estimateMeaning;
  std::string caseLevel;
  std::string controlLevel;
  /// A plex is centred on its own samples. Any other batch still has its shift in the abundances.
  bool batchesNeedCentring = false;
  std::vector<std::vector<Measurement>> measurements;  ///< Of each sample. The first batch that has a value counts.
  std::vector<double> outcome;
  Eigen::MatrixXd covariates;
  std::vector<double> outcomeOfAssay;
};

Cohort buildCohort(const AssayTable& assays, const AssociationOptions& options, Summary& summary);

}  // namespace preciquant::inference
