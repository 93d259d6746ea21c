#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "preciquant/core/model/Classifier.h"
#include "preciquant/core/model/Quantities.h"
#include "preciquant/core/stats/Classification.h"

/// Builds protein classifiers and cross-validates them (Lyutvinskiy et al. 2013, Li et al. 2015).
namespace preciquant::assess {

/// The assays that have a class, and who they were taken from.
struct ClassLabels {
  std::string positive;
  std::string negative;
  std::vector<AssayIndex> assays;
  std::vector<bool> isPositive;
  Levels subjects;
  Levels plexes{};  ///< Empty unless there are several. They are then held out whole.

  /// Without `negative`, every other class is negative. Throws IncompatibleInput unless both classes occur.
  static ClassLabels of(const AssayTable& table, const std::string& factor, const std::string& positive,
                        const std::string& negative, const std::string& subjectFactor, Summary& summary);
};

struct EvaluationOptions {
  Classifier::Kind kind = Classifier::Kind::SumDifference;
  int panelSize = 10;                 ///< Proteins in each direction. A logistic model takes at most twice as many.
  std::vector<std::string> proteins;  ///< If given, the only candidates. A logistic model takes them all.
  int splits = 10000;
  double testShare = 0.125;
  int seed = 1;
  void validate() const;
};

struct Interval {
  double value = missing;
  double low = missing;
  double high = missing;
  double pValue = missing;  ///< For a difference: against 0.

  /// 95% intervals, by Student's t where the standard error has few degrees of freedom.
  static Interval ofAuc(stats::Estimate estimate, double freedom = INFINITY);
  static Interval ofDifference(stats::Estimate estimate, double freedom = INFINITY);
};

struct Evaluation {
  Classifier classifier;  ///< From all samples.
  std::size_t candidates = 0;
  Interval auc;        ///< Of the pooled ranks, with an interval over subjects.
  Interval gain;       ///< Over the first input.
  Interval pooledAuc;  ///< With DeLong's interval over the pooled splits, as published. It is far too narrow.
  Interval pooledGain;
  double accuracy = missing;
  std::vector<std::pair<double, double>> roc;
  std::vector<double> heldOutScores;  ///< Each labelled assay's mean over the splits that tested it.
  std::vector<double> pValueBySize;   ///< From a panel size of 1. The samples that chose the proteins are also tested.
  double sensitivity = missing;
  double specificity = missing;
};

/// Monte Carlo cross-validation of all inputs on the same splits. Proteins are chosen and scaled within each split, and
/// a subject's replicates stay on one side.
std::vector<Evaluation> evaluatePanels(std::span<const ProteinMatrix> inputs, const ClassLabels& labels,
                                       const EvaluationOptions& options, Summary& summary,
                                       const Progress& progress = {});

struct Scores {
  std::vector<double> values;  ///< By assay. `missing` where most of the model's proteins are.
  std::vector<int> missingProteins;
};

/// Throws IncompatibleInput if the matrix lacks most of the model's proteins.
Scores applyClassifier(const Classifier& classifier, const ProteinMatrix& matrix, Summary& summary);

/// What a model keeps of its training samples, to know them again: hashes of their subjects' names and of their values.
std::vector<std::string> fingerprintsOf(const Classifier& classifier, const ProteinMatrix& matrix,
                                        const ClassLabels& labels);

/// Warns of values far outside the training range, and of samples that the model was trained on.
void checkApplication(const Classifier& classifier, const ProteinMatrix& matrix, const Levels& subjects,
                      Summary& summary);

/// The performance on samples that the model has not seen. A subject's replicates are averaged for the AUC.
Evaluation evaluateScores(const Scores& scores, const ClassLabels& labels);

}  // namespace preciquant::assess
