#pragma once

#include <array>
#include <span>
#include <vector>

#include "preciquant/methods/assess/PanelEvaluation.h"

namespace preciquant::assess {

/// Sums over a set of samples, for all proteins at once. Those of a training set are the total minus the test set's,
/// so a split costs only as much as its few test samples.
struct ProteinSums {
  Eigen::ArrayXd count;
  Eigen::ArrayXd sum;
  Eigen::ArrayXd squares;
  Eigen::ArrayXd positiveCount;
  Eigen::ArrayXd positiveSum;
};

struct SubjectScores {
  std::vector<double> scores;
  std::vector<bool> isPositive;
};

/// `scores` has one for each labelled sample. Missing ones are skipped.
SubjectScores averageBySubject(std::span<const double> scores, const ClassLabels& labels);

/// `isRight` has 1 or 0 for each prediction, of the negative and of the positive samples.
void setRates(const std::array<std::vector<double>, 2>& isRight, Evaluation& evaluation);

/// `noIndex` if the matrix lacks the protein.
std::uint32_t rowOfTerm(const Classifier::Term& term, const ProteinMatrix& matrix);

struct TrainedRule {
  std::vector<std::uint32_t> proteins;
  std::vector<double> weights;
  std::vector<double> centres;  ///< On the trainer's own scale.
  double intercept = 0;
  bool wasPenalized = false;
};

/// Trains one input's classifier on any subset of the labelled samples.
class Trainer {
 public:
  /// `trainingSubjects` of the smaller class limit the size of a logistic model.
  Trainer(const ProteinMatrix& matrix, const ClassLabels& labels, const EvaluationOptions& options,
          std::size_t trainingSubjects, Summary& summary);

  [[nodiscard]] std::size_t candidateCount() const { return names_.size(); }
  [[nodiscard]] ProteinSums sumsOf(std::span<const std::uint32_t> samples) const;
  void subtract(ProteinSums& sums, std::span<const std::uint32_t> samples) const { update(sums, samples, -1); }

  /// `sums` are those of `samples`. A `size` of 0 is the options' own.
  [[nodiscard]] TrainedRule train(const ProteinSums& sums, std::span<const std::uint32_t> samples,
                                  std::size_t size = 0) const;
  [[nodiscard]] double score(const TrainedRule& rule, std::uint32_t sample) const;
  [[nodiscard]] Classifier toClassifier(const TrainedRule& rule) const;

 private:
  void update(ProteinSums& sums, std::span<const std::uint32_t> samples, double sign) const;
  void fitSumDifference(TrainedRule& rule, std::span<const std::uint32_t> samples) const;
  void fitLogisticModel(TrainedRule& rule, const ProteinSums& sums, std::span<const std::uint32_t> samples) const;

  const ClassLabels& labels_;
  bool isLogistic_;
  std::size_t size_;
  bool takesAll_ = false;  ///< The named proteins are the panel.
  std::vector<std::string> names_;
  std::vector<double> units_;  ///< Each protein is divided by one of its values, which keeps the sums well scaled.
  Eigen::ArrayXXd values_;     ///< Proteins by samples: ratios, or their log2 for a logistic model. 0 where missing.
  Eigen::ArrayXXd present_;
};

}  // namespace preciquant::assess
