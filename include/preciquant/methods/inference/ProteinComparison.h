#pragma once

#include "preciquant/core/model/Quantities.h"

/// Says which proteins differ between conditions, from their ions.
/// 1. A protein's ions give each sample a value and its precision.
/// 2. Those are fitted to the design, with variances that are moderated across proteins (Smyth 2004).
/// 3. Where the protein's peptides disagree about the change, that is a second variance.
/// 4. Which ions were detected is a second estimate of the change, and the two are joined.
/// 5. The changes are centred on their mode.
namespace preciquant::inference {

struct ComparisonOptions {
  std::string condition;  ///< By default the design's own.
  std::string caseLevel;
  std::string controlLevel;
  std::vector<std::string> contrasts;    ///< Each "CASE vs CONTROL" or "CASE-CONTROL".
  bool testsAllLevels = false;           ///< One F-test.
  std::vector<std::string> interaction;  ///< Two factors.
  std::string batch;
  std::string subject;
  std::vector<std::string> covariates;
  double leastFoldChange = 1;  ///< Linear. The hypothesis is that the change is no larger.
  bool centres = true;         ///< Turn it off where most proteins change, as in a pull-down.
  bool keepsOxidised = false;
  int leastPeptides = 1;

  void validate() const;
};

struct ProteinTest {
  enum class Status { Ok, OnlyInCase, OnlyInControl, ByDetection, NoValues, TooFewValues };
  struct Side {
    int samples = 0;        ///< With a value.
    double mean = missing;  ///< log2
  };

  GroupIndex protein = 0;
  double log2FoldChange = missing;
  double low = missing;  ///< Of the 95% interval.
  double high = missing;
  double pValue = missing;
  double qValue = missing;
  Side ofCase{};
  Side ofControl{};
  Status status = Status::Ok;
};

struct ContrastResult {
  std::string name;
  std::string caseName;  ///< Empty for an F-test.
  std::string controlName;
  double centre = 0;                 ///< What was taken from all log2 fold changes.
  std::vector<ProteinTest> tests{};  ///< The strongest evidence first.

  [[nodiscard]] std::string statusOf(const ProteinTest& test) const;
};

struct ComparisonResult {
  std::vector<ContrastResult> contrasts;
  ProteinMatrix proteins;  ///< A row for each protein of the study. Values compare only within a plex or batch.
  Levels conditions;       ///< `noIndex` for an assay that is not used.
  std::string model;       ///< In words.
  Summary summary;
};

/// `assays` describes the columns of the study. Throws IncompatibleInput, with the reason, for a design that cannot
/// answer the question.
ComparisonResult compareProteins(const PeptideStudy& study, const AssayTable& assays, const ComparisonOptions& options,
                                 const Progress& progress = {});

}  // namespace preciquant::inference
