#include <array>
#include <map>

#include "Trainer.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/core/model/Samples.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"

namespace preciquant::assess {
namespace {

void warnIfConfounded(const AssayTable& table, const ClassLabels& labels, Summary& summary) {
  std::map<int, bool> classOfPlex;
  for (std::size_t sample = 0; sample < labels.assays.size(); ++sample) {
    const bool isPositive = labels.isPositive[sample];
    if (classOfPlex.try_emplace(table.assays[labels.assays[sample]].fractionGroup, isPositive).first->second !=
        isPositive)
      return;
  }
  if (classOfPlex.size() == labels.assays.size()) return;
  summary.warn(
      "No plex has samples of both classes. A difference between the classes then cannot be told from one between "
      "plexes, and the AUC says nothing about the classes.");
}

}  // namespace

Interval Interval::ofAuc(stats::Estimate estimate, double freedom) {
  const Interval plain = ofDifference(estimate, freedom);
  return {plain.value, std::max(plain.low, 0.0), std::min(plain.high, 1.0)};
}

Interval Interval::ofDifference(stats::Estimate estimate, double freedom) {
  const double margin = stats::studentQuantile(0.975, freedom) * estimate.standardError;
  return {estimate.value, estimate.value - margin, estimate.value + margin,
          estimate.value == 0 ? 1 : stats::twoSidedP(estimate.value / estimate.standardError, freedom)};
}

ClassLabels ClassLabels::of(const AssayTable& table, const std::string& factor, const std::string& positive,
                            const std::string& negative, const std::string& subjectFactor, Summary& summary) {
  const std::vector<std::string> classes = table.values(factor);
  const std::vector<ChannelRole> roles = channelRoles(table);
  ClassLabels labels{positive};
  std::vector<std::string> negatives;
  for (AssayIndex a = 0; a < table.size(); ++a) {
    if (roles[a] != ChannelRole::Sample || classes[a].empty() ||
        (!negative.empty() && classes[a] != negative && classes[a] != positive))
      continue;
    labels.assays.push_back(a);
    labels.isPositive.push_back(classes[a] == positive);
    if (classes[a] != positive) negatives.push_back(classes[a]);
  }
  if (negatives.empty() || negatives.size() == labels.assays.size()) {
    throw IncompatibleInput("Two classes are needed, but the samples have only one. The positive class is " +
                            inQuotes(positive) + ", and the column " + inQuotes(factor) + " of " + table.source +
                            " has: " + listed(Levels::of(classes).names) + ".");
  }
  summary.read("samples of the class " + positive, labels.assays.size() - negatives.size());
  const std::size_t negativeCount = negatives.size();
  sortUnique(negatives);
  labels.negative = join(negatives, " or ");
  summary.read("samples of the class " + labels.negative, negativeCount);
  summary.dropped("samples with another class or none, and references", table.size() - labels.assays.size());
  warnIfConfounded(table, labels, summary);
  const Samples structure = Samples::of(table.subset(labels.assays), {subjectFactor}, summary);
  labels.subjects = structure.subjects;
  if (structure.hasPlexes && structure.plexes.names.size() > 1) labels.plexes = structure.plexes;
  return labels;
}

SubjectScores averageBySubject(std::span<const double> scores, const ClassLabels& labels) {
  std::map<std::pair<std::uint32_t, bool>, std::vector<double>> bySubject;
  for (std::size_t sample = 0; sample < scores.size(); ++sample) {
    if (!isMissing(scores[sample]))
      bySubject[{labels.subjects.ofAssay[sample], labels.isPositive[sample]}].push_back(scores[sample]);
  }
  SubjectScores result;
  for (const auto& [key, own] : bySubject) {
    result.scores.push_back(stats::mean(own));
    result.isPositive.push_back(key.second);
  }
  return result;
}

Scores applyClassifier(const Classifier& classifier, const ProteinMatrix& matrix, Summary& summary) {
  Scores scores{std::vector(matrix.assays.size(), classifier.intercept), std::vector<int>(matrix.assays.size())};
  std::vector<std::string> absent;
  for (const Classifier::Term& term : classifier.terms) {
    const std::uint32_t row = rowOfTerm(term, matrix);
    if (row == noIndex) absent.push_back(term.protein);
    for (std::size_t a = 0; a < scores.values.size(); ++a) {
      const bool isKnown = row != noIndex && !isMissing(matrix.values(row, a));
      const double relative = isKnown ? matrix.values(row, a) / term.centre : 1;
      scores.values[a] +=
          term.weight * (classifier.kind == Classifier::Kind::Logistic ? std::log2(relative) : relative);
      if (!isKnown) ++scores.missingProteins[a];
    }
  }
  if (2 * absent.size() > classifier.terms.size())
    throw IncompatibleInput("The data lacks most of the model's proteins: " + listed(absent) + ".");
  if (!absent.empty())
    summary.warn("The data lacks these proteins of the model, which count as their training mean: " + listed(absent) +
                 ".");
  for (std::size_t a = 0; a < scores.values.size(); ++a) {
    summary.changed("missing values (each counts as the training samples' mean)", scores.missingProteins[a]);
    if (scores.missingProteins[a] <= std::ssize(classifier.terms) / 2) continue;
    scores.values[a] = missing;
    summary.dropped("samples that lack most of the model's proteins", 1);
  }
  return scores;
}

Evaluation evaluateScores(const Scores& scores, const ClassLabels& labels) {
  Evaluation evaluation;
  std::array<std::vector<double>, 2> right;
  for (std::size_t sample = 0; sample < labels.assays.size(); ++sample) {
    const double score = evaluation.heldOutScores.emplace_back(scores.values[labels.assays[sample]]);
    if (!isMissing(score))
      right[labels.isPositive[sample] ? 1 : 0].push_back((score > 0) == labels.isPositive[sample] ? 1 : 0);
  }
  const SubjectScores subjects = averageBySubject(evaluation.heldOutScores, labels);
  evaluation.auc = Interval::ofAuc(stats::Roc(subjects.scores, subjects.isPositive).auc());
  // With classes that do not overlap, DeLong's variance is 0 however few the samples are.
  if (!(evaluation.auc.low < evaluation.auc.high)) evaluation.auc.low = evaluation.auc.high = missing;
  evaluation.roc = stats::rocPoints(subjects.scores, subjects.isPositive);
  setRates(right, evaluation);
  return evaluation;
}

void setRates(const std::array<std::vector<double>, 2>& isRight, Evaluation& evaluation) {
  std::vector<double> all = isRight[0];
  all.insert(all.end(), isRight[1].begin(), isRight[1].end());
  evaluation.accuracy = stats::mean(all);
  evaluation.specificity = stats::mean(isRight[0]);
  evaluation.sensitivity = stats::mean(isRight[1]);
}

std::uint32_t rowOfTerm(const Classifier::Term& term, const ProteinMatrix& matrix) {
  const std::uint32_t row = findProtein(matrix.proteins, term.protein);
  return row != noIndex ? row : findProtein(matrix.proteins, term.protein.substr(0, term.protein.find(';')));
}

}  // namespace preciquant::assess
