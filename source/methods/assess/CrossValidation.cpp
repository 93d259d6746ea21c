#include <array>

#include "Trainer.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"
#include "preciquant/core/stats/Inference.h"
#include "preciquant/core/stats/Random.h"

namespace preciquant::assess {
namespace {

using SampleList = std::vector<std::uint32_t>;
/// What is held out whole: the subjects of the negative and of the positive class, or else all plexes and nothing.
using Strata = std::array<std::vector<std::uint32_t>, 2>;

std::size_t testCount(std::size_t subjects, double share) {
  return subjects == 0 ? 0
                       : std::clamp<std::size_t>(std::lround(share * static_cast<double>(subjects)), 1, subjects - 1);
}

/// What one input's classifier made of one split's test samples.
struct SplitOutcome {
  std::vector<double> scores;
  bool wasPenalized = false;
};

struct Split {
  SampleList tested;
  std::vector<SplitOutcome> outcomes;  ///< By input.
};

class CrossValidator {
 public:
  CrossValidator(std::span<const ProteinMatrix> inputs, const ClassLabels& labels, const EvaluationOptions& options,
                 Summary& summary)
      : labels_(labels),
        options_(options),
        samplesOfSubject_(labels.subjects.names.size(), labels.subjects.ofAssay),
        samplesOfPlex_(labels.plexes.names.size(), labels.plexes.ofAssay) {
    for (std::uint32_t subject = 0; subject < samplesOfSubject_.size(); ++subject) {
      const auto samples = samplesOfSubject_[subject];
      const auto positives =
          std::ranges::count_if(samples, [&](std::uint32_t sample) { return labels.isPositive[sample]; });
      // A subject with samples of both classes serves either, and goes where subjects are fewer.
      const bool isPaired = positives > 0 && positives < std::ssize(samples);
      strata_[(isPaired ? strata_[1].size() < strata_[0].size() : positives > 0) ? 1 : 0].push_back(subject);
    }
    const std::size_t fewest = std::min(strata_[0].size(), strata_[1].size());
    if (fewest < 3)
      throw IncompatibleInput("Cross-validation needs three subjects in each class, but one has " +
                              std::to_string(fewest) + ".");
    summary.read("subjects", samplesOfSubject_.size());
    if (holdsOutPlexes()) summary.result("held out", "whole plexes, since values are centred within them");
    for (const ProteinMatrix& matrix : inputs)
      trainers_.emplace_back(matrix, labels, options, fewest - testCount(fewest, options.testShare), summary);
  }

  [[nodiscard]] const Strata& strata() const { return strata_; }
  [[nodiscard]] bool holdsOutPlexes() const { return samplesOfPlex_.size() > 0; }
  [[nodiscard]] Strata cohort() const {
    return holdsOutPlexes() ? Strata{indices(samplesOfPlex_.size()), {}} : strata_;
  }
  [[nodiscard]] const std::vector<Trainer>& trainers() const { return trainers_; }
  [[nodiscard]] const Buckets& samplesOfSubject() const { return samplesOfSubject_; }

  /// Each split has a random stream of its own, so the threads do not matter.
  [[nodiscard]] std::vector<Split> run(const Strata& cohort, std::size_t count, std::uint64_t firstStream,
                                       const Progress& progress) const {
    SampleList all = samplesOf(cohort[0]);
    for (const std::uint32_t sample : samplesOf(cohort[1])) all.push_back(sample);
    std::vector<ProteinSums> totals;
    for (const Trainer& trainer : trainers_) totals.push_back(trainer.sumsOf(all));
    std::vector<Split> splits(count);
    parallelFor(
        count, [&](std::size_t s) { splits[s] = oneSplit(cohort, totals, firstStream + s); }, progress);
    return splits;
  }

  [[nodiscard]] double aucOf(const Split& split, std::size_t input) const {
    std::vector<bool> classes;
    for (const std::uint32_t sample : split.tested) classes.push_back(labels_.isPositive[sample]);
    return hasBothClasses(split.tested) ? stats::Roc(split.outcomes[input].scores, classes).auc().value : missing;
  }

 private:
  [[nodiscard]] SampleList samplesOf(std::span<const std::uint32_t> units) const {
    const Buckets& members = holdsOutPlexes() ? samplesOfPlex_ : samplesOfSubject_;
    SampleList samples;
    for (const std::uint32_t unit : units) samples.insert(samples.end(), members[unit].begin(), members[unit].end());
    return samples;
  }

  [[nodiscard]] bool hasBothClasses(const SampleList& samples) const {
    const auto positives =
        std::ranges::count_if(samples, [&](std::uint32_t sample) { return labels_.isPositive[sample]; });
    return positives > 0 && positives < std::ssize(samples);
  }

  struct Sides {
    SampleList tested;
    SampleList training;
    SampleList withheld;  ///< The tested samples, and those of their subjects in other plexes.
  };

  [[nodiscard]] Sides draw(Strata cohort, stats::Random& random) const {
    Sides sides;
    SampleList others;
    for (std::vector<std::uint32_t>& units : cohort) {
      random.shuffle(units);
      // A lone plex gives so few distinct splits that the AUC is mostly luck.
      constexpr std::size_t enoughForTwo = 6;
      const std::size_t least = holdsOutPlexes() && units.size() >= enoughForTwo ? 2 : 0;
      const std::size_t tested = std::max(least, testCount(units.size(), options_.testShare));
      for (const std::uint32_t sample : samplesOf(std::span(units).first(tested))) sides.tested.push_back(sample);
      for (const std::uint32_t sample : samplesOf(std::span(units).subspan(tested))) others.push_back(sample);
    }
    std::vector<bool> isTested(samplesOfSubject_.size());
    for (const std::uint32_t sample : sides.tested) isTested[labels_.subjects.ofAssay[sample]] = true;
    sides.withheld = sides.tested;
    for (const std::uint32_t sample : others)
      (isTested[labels_.subjects.ofAssay[sample]] ? sides.withheld : sides.training).push_back(sample);
    return sides;
  }

  /// Tests nothing if no draw leaves both classes to train on.
  [[nodiscard]] Split oneSplit(const Strata& cohort, const std::vector<ProteinSums>& totals,
                               std::uint64_t stream) const {
    constexpr int mostDraws = 50;
    stats::Random random(options_.seed, stream);
    Sides sides = draw(cohort, random);
    for (int again = 0; again < mostDraws && !hasBothClasses(sides.training); ++again) sides = draw(cohort, random);
    if (!hasBothClasses(sides.training)) return {{}, std::vector<SplitOutcome>(trainers_.size())};
    Split split{sides.tested, {}};
    for (std::size_t input = 0; input < trainers_.size(); ++input) {
      ProteinSums sums = totals[input];
      trainers_[input].subtract(sums, sides.withheld);
      const TrainedRule rule = trainers_[input].train(sums, sides.training);
      SplitOutcome& outcome = split.outcomes.emplace_back(SplitOutcome{{}, rule.wasPenalized});
      for (const std::uint32_t sample : split.tested) outcome.scores.push_back(trainers_[input].score(rule, sample));
    }
    return split;
  }

  const ClassLabels& labels_;
  const EvaluationOptions& options_;
  Buckets samplesOfSubject_;
  Buckets samplesOfPlex_;
  Strata strata_;
  std::vector<Trainer> trainers_;
};

/// The variance of each input's AUC, and of its gain over the first, if the study were repeated with other subjects.
struct SubjectVariances {
  std::vector<double> ofAuc;
  std::vector<double> ofGain;
};

/// Splits share their subjects, in training as in testing, so their scatter says little. Two disjoint halves of the
/// subjects are truly independent studies (Nadeau and Bengio 2003, doi:10.1023/A:1024068626366). Each half is
/// cross-validated, and the halves' squared difference is four times the whole study's variance.
SubjectVariances variancesFromHalves(const CrossValidator& validator, const EvaluationOptions& options,
                                     const Progress& progress) {
  constexpr std::size_t halvings = 60;
  constexpr std::size_t leastPerClass = 6;
  const std::size_t inputs = validator.trainers().size();
  const Strata cohort = validator.cohort();
  if (cohort[0].size() < leastPerClass || (!validator.holdsOutPlexes() && cohort[1].size() < leastPerClass))
    return {std::vector(inputs, missing), std::vector(inputs, missing)};
  const std::size_t splitsPerHalf = std::clamp(options.splits / 100, 20, 100);
  SubjectVariances variances{std::vector<double>(inputs), std::vector<double>(inputs)};
  for (std::size_t halving = 0; halving < halvings; ++halving) {
    const std::uint64_t stream = (halving + 1) << 32U;
    stats::Random random(options.seed, stream);
    std::array<Strata, 2> halves;
    for (std::size_t stratum = 0; stratum < 2; ++stratum) {
      std::vector<std::uint32_t> subjects = cohort[stratum];
      random.shuffle(subjects);
      for (std::size_t k = 0; k < subjects.size(); ++k) halves[k % 2][stratum].push_back(subjects[k]);
    }
    const auto first = validator.run(halves[0], splitsPerHalf, stream + 1, {});
    const auto second = validator.run(halves[1], splitsPerHalf, stream + 1 + splitsPerHalf, {});
    // The mean of so few splits has a noise of its own, which is taken out.
    const auto contribution = [&](const auto& statistic) {
      std::vector<double> differences;
      for (std::size_t s = 0; s < splitsPerHalf; ++s) differences.push_back(statistic(first[s]) - statistic(second[s]));
      return (stats::square(stats::mean(differences)) -
              stats::variance(differences) / static_cast<double>(splitsPerHalf)) /
             (4 * halvings);
    };
    for (std::size_t input = 0; input < inputs; ++input) {
      variances.ofAuc[input] += contribution([&](const Split& split) { return validator.aucOf(split, input); });
      variances.ofGain[input] +=
          contribution([&](const Split& split) { return validator.aucOf(split, input) - validator.aucOf(split, 0); });
    }
    if (progress) progress(static_cast<double>(halving + 1) / halvings);
  }
  return variances;
}

/// What the AUC of a fixed classifier would vary by (Hanley and McNeil 1982). A perfect AUC is not taken at its word.
double fixedClassifierVariance(double auc, const Strata& strata) {
  const auto negatives = static_cast<double>(strata[0].size());
  const auto positives = static_cast<double>(strata[1].size());
  const double margin = 1 / (negatives + positives);
  const double a = std::clamp(auc, margin, 1 - margin);
  return (a * (1 - a) + (positives - 1) * (a / (2 - a) - a * a) + (negatives - 1) * (2 * a * a / (1 + a) - a * a)) /
         (positives * negatives);
}

/// Pools the ranks within each split, since the scores of different classifiers are not on one scale.
stats::Roc poolSplits(const std::vector<Split>& splits, std::size_t input, const ClassLabels& labels,
                      Evaluation& evaluation, Summary& summary) {
  std::vector<double> ranks;
  std::vector<bool> classes;
  std::vector<double> timesTested(labels.assays.size());
  evaluation.heldOutScores.assign(labels.assays.size(), 0);
  std::array<std::vector<double>, 2> right;
  std::size_t penalized = 0;
  for (const Split& split : splits) {
    const SplitOutcome& outcome = split.outcomes[input];
    for (const double rank : stats::ranksOf(outcome.scores))
      ranks.push_back((rank - 0.5) / static_cast<double>(split.tested.size()));
    for (std::size_t k = 0; k < split.tested.size(); ++k) {
      classes.push_back(labels.isPositive[split.tested[k]]);
      right[classes.back() ? 1 : 0].push_back((outcome.scores[k] > 0) == classes.back() ? 1 : 0);
      evaluation.heldOutScores[split.tested[k]] += outcome.scores[k];
      ++timesTested[split.tested[k]];
    }
    if (outcome.wasPenalized) ++penalized;
  }
  for (std::size_t sample = 0; sample < timesTested.size(); ++sample)
    evaluation.heldOutScores[sample] /= timesTested[sample];
  summary.changed("splits with separable classes or collinear proteins (fitted with a ridge penalty)", penalized);
  if (right[0].empty() || right[1].empty()) {
    throw IncompatibleInput(
        "Whole plexes must be held out, but no split then has both classes to train and to test on. Each class needs "
        "different subjects in two plexes or more.");
  }
  setRates(right, evaluation);
  evaluation.roc = stats::rocPoints(ranks, classes);
  return {ranks, classes};
}

void trainOnAll(const Trainer& trainer, const ClassLabels& labels, const EvaluationOptions& options,
                Evaluation& evaluation, Summary& summary) {
  constexpr std::size_t largestSize = 50;
  const SampleList all = indices(labels.assays.size());
  const ProteinSums sums = trainer.sumsOf(all);
  const TrainedRule rule = trainer.train(sums, all);
  if (rule.wasPenalized)
    summary.warn(
        "The proteins separate the classes completely, or are collinear, so no logistic fit exists. The model has a "
        "ridge penalty instead.");
  evaluation.classifier = trainer.toClassifier(rule);
  evaluation.candidates = trainer.candidateCount();
  for (std::size_t size = 1;
       options.kind == Classifier::Kind::SumDifference && size <= std::min(largestSize, trainer.candidateCount() / 2);
       ++size) {
    const TrainedRule sized = trainer.train(sums, all, size);
    std::vector<double> scores;
    for (const std::uint32_t sample : all) scores.push_back(trainer.score(sized, sample));
    const SubjectScores subjects = averageBySubject(scores, labels);
    evaluation.pValueBySize.push_back(
        stats::oneWay(subjects.scores, SampleList(subjects.isPositive.begin(), subjects.isPositive.end())).pValue());
  }
}

}  // namespace

void EvaluationOptions::validate() const {
  requireOption(panelSize >= 1, "panel_size", "must be at least 1.");
  requireOption(splits >= 1, "splits", "must be at least 1.");
  requireOption(testShare > 0 && testShare <= 0.5, "test_share", "must be above 0, and at most 0.5.");
}

std::vector<Evaluation> evaluatePanels(std::span<const ProteinMatrix> inputs, const ClassLabels& labels,
                                       const EvaluationOptions& options, Summary& summary, const Progress& progress) {
  options.validate();
  const CrossValidator validator(inputs, labels, options, summary);
  const std::vector<Split> splits = validator.run(validator.cohort(), options.splits, 0, partOf(progress, 0, 2));
  const SubjectVariances variances = variancesFromHalves(validator, options, partOf(progress, 1, 2));

  // The variances are themselves estimates, from halves that keep reusing the same subjects.
  const double freedom = std::max(4.0, static_cast<double>(validator.samplesOfSubject().size()) / 5);
  std::vector<Evaluation> evaluations(inputs.size());
  std::vector<stats::Roc> curves;
  for (std::size_t input = 0; input < inputs.size(); ++input) {
    Evaluation& evaluation = evaluations[input];
    curves.push_back(poolSplits(splits, input, labels, evaluation, summary));
    const stats::Estimate pooled = curves.back().auc();
    evaluation.pooledAuc = Interval::ofAuc(pooled);
    // Training adds to the variance. Where the study is too small to halve, it is taken to double it.
    const double least = fixedClassifierVariance(pooled.value, validator.strata());
    evaluation.auc = Interval::ofAuc(
        {pooled.value,
         std::sqrt(isMissing(variances.ofAuc[input]) ? 2 * least : std::max(least, variances.ofAuc[input]))},
        freedom);
    if (input > 0) {
      const stats::Estimate gain = curves.back().differenceFrom(curves.front());
      evaluation.pooledGain = Interval::ofDifference(gain);
      evaluation.gain = Interval::ofDifference(
          {gain.value, std::sqrt(std::max(variances.ofGain[input], stats::square(gain.standardError)))}, freedom);
    }
    trainOnAll(validator.trainers()[input], labels, options, evaluation, summary);
    evaluation.classifier.fingerprints = fingerprintsOf(evaluation.classifier, inputs[input], labels);
  }
  return evaluations;
}

}  // namespace preciquant::assess
