#pragma once

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/model/Study.h"
#include "preciquant/methods/proteoprofile/Clustering.h"
#include "preciquant/methods/proteoprofile/Profiles.h"
#include "preciquant/methods/response/ResponseCorrection.h"
#include "preciquant/methods/rollup/ProteinRollup.h"

/// From clusters to proteins: what each method's normalisation and roll-up are.
namespace preciquant::proteoprofile {

enum class Normalization { ByMethod, Joint, StableMedians, None };
enum class MatrixMethod { ByMethod, Robust, Profile };

struct ProfilingOptions {
  ClusteringOptions clustering;
  Normalization normalization = Normalization::ByMethod;
  MatrixMethod matrixMethod = MatrixMethod::ByMethod;
  rollup::RollupOptions rollup{.leastPeptides = 1};
  std::string control;  ///< By default a condition with a name such as "control", or else the first.
  std::vector<response::Axis> terms{response::allAxes.begin(), response::allAxes.end()};
  bool wantsProfiles = true;

  void validate() const;
  [[nodiscard]] bool isClassic() const { return clustering.method == Method::Classic; }
  [[nodiscard]] Normalization chosenNormalization() const;
  [[nodiscard]] bool usesProfileMatrix() const;
};

/// The study after clustering, and once `intensity` is filled, after normalisation.
struct ProfiledStudy {
  Study study;
  std::vector<bool> dropped;
  std::vector<float> transferQValue;
  std::vector<RunAlignment> alignments;
  std::vector<double> intensity;
};

/// Fills in `intensity`. Maps that share too few clusters are left as they are, with a warning.
void normalize(ProfiledStudy& profiled, const std::vector<bool>& excludedProteins, const ProfilingOptions& options,
               ProcessingRecord& record, Summary& summary, const Progress& progress = {});

struct ProfileQuantities {
  PeptideMatrix peptides;
  ProteinMatrix proteins;
  std::vector<ProteinProfile> profiles;
  std::size_t control = 0;  ///< The condition that fold changes refer to.
};

ProfileQuantities quantify(const ProfiledStudy& profiled, const ProfilingOptions& options, Summary& summary,
                           const Progress& progress = {});

}  // namespace preciquant::proteoprofile
