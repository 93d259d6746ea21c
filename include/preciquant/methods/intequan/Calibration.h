#pragma once

#include <string>
#include <vector>

#include "preciquant/methods/intequan/Quantification.h"

/// Chooses an assay's transitions and normalisers, and freezes its constants.
namespace preciquant::intequan {

/// What a design says about the samples of a calibration.
struct SamplePlan {
  std::vector<std::string> names;
  std::vector<bool> isClinical;             ///< Not a pooled standard.
  std::vector<std::uint32_t> replicateSet;  ///< Equal for aliquots and injections of one sample.
  std::vector<std::uint32_t> condition;     ///< `noIndex` where unknown.
  std::vector<double> runOrder;             ///< `missing` where unknown.
  std::vector<std::string> lots;            ///< Empty where the design names none.

  /// The factors are found by their usual names where the arguments are empty.
  static SamplePlan of(const AssayTable& assays, const std::string& lotFactor, const std::string& subjectFactor,
                       const Levels& conditions);
  [[nodiscard]] SamplePlan subset(const std::vector<AssayIndex>& assays) const;
};

struct CalibrationOptions {
  TransitionRule rule = TransitionRule::Strongest;
  std::vector<std::string> normalizers;  ///< If empty, they are chosen.
  int normalizerCount = 6;
  void validate() const;
};

/// A protein's merit as a normaliser, by the paper's four criteria. A CV is `missing` where the design cannot give it.
struct Candidate {
  std::string protein;
  double completeness = 0;
  double othersTechnicalCv = missing;  ///< (A) Their median, once divided by this protein.
  double othersDrift = missing;        ///< (B) Their median change from the first run to the last, likewise.
  double technicalCv = missing;        ///< (C)
  double biologicalCv = missing;       ///< (D)
  double conditionPValue = missing;
  double score = missing;  ///< The root of the sum of the four squares. Lower is better.
  std::string objection{};
  bool chosen = false;
  bool differsBetweenConditions = false;
};

struct Calibration {
  Panel panel;
  std::vector<Candidate> ranking;  ///< Best first.
};

/// With `Method::SisQuan` or `Method::Raw`, no normalisers are chosen. Throws IncompatibleInput for several lots.
Calibration calibrate(const Areas& areas, const SamplePlan& plan, Method method, const CalibrationOptions& options);

/// Rows for every precursor of the data, where `calibrate` has them only for each protein's best.
Panel precursorPanel(const Areas& areas, const SamplePlan& plan, TransitionRule rule);

/// The targets' median technical CV in replicates that had no part in choosing the normalisers or their constants.
struct Gain {
  double withoutNormalizers = missing;
  double withNormalizers = missing;
};

Gain crossValidate(const Areas& areas, const SamplePlan& plan, Method method, const CalibrationOptions& options);

/// Adds a factor for each lot of the data that the panel lacks, from the samples that were measured with a known lot
/// too.
Panel migrateLots(Panel panel, const Areas& areas, const SamplePlan& plan, Summary& summary);

}  // namespace preciquant::intequan
