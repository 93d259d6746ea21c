#include "preciquant/methods/inference/ProteinComparison.h"

#include <Eigen/Cholesky>

#include <set>

#include "Moderation.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"
#include "preciquant/core/stats/Inference.h"

namespace preciquant::inference {
namespace {

using Status = ProteinTest::Status;

constexpr std::size_t proteinsPerTask = 32;

/// Replicate numbers that occur in several conditions may be pairs, or be counted anew in each. Pairs show: their
/// samples are alike in most proteins.
bool numbersArePairs(std::span<const Signal> abundances, const Units& units, std::size_t conditionCount) {
  constexpr double clearLikeness = 1.5;  // Of the median F statistic, which chance keeps near 1.
  const LinearDesign apart = designOf(units, conditionCount, false);
  const LinearDesign paired = designOf(units, conditionCount, true);
  std::vector<double> ratios(abundances.size(), missing);
  parallelFor(ratios.size(), [&](std::size_t p) {
    const stats::WeightedModel without = apart.weighted(abundances[p].precisions);
    const stats::WeightedModel with = paired.weighted(abundances[p].precisions);
    if (with.freedom() < 1 || with.freedom() == without.freedom()) return;
    const double left = with.residualSquares(abundances[p].values);
    const double explained = without.residualSquares(abundances[p].values) - left;
    const double freedom = without.freedom() - with.freedom();
    ratios[p] = explained / freedom / stats::chanceSpread(0, freedom) /
                (left / with.freedom() / stats::chanceSpread(0, with.freedom()));
  });
  return stats::median(std::move(ratios)) > clearLikeness;
}

ProteinTest::Side sideOf(const ProteinSignals& signals, const Units& units, const Contrast& contrast, double sign) {
  ProteinTest::Side side;
  std::vector<double> values;
  for (std::size_t u = 0; u < units.size(); ++u) {
    const bool belongs = contrast.weights.rows() > 1 ? sign > 0 : sign * contrast.weights(0, units.condition[u]) > 0;
    if (!belongs || signals.seen(u) == 0) continue;
    ++side.samples;
    if (signals.abundance.precisions(u) > 0) values.push_back(signals.abundance.values(u));
  }
  side.mean = stats::mean(values);
  return side;
}

/// A soft maximum, which keeps the order of the p-values below the doubt.
double withDoubt(double pValue, double doubt) { return std::min(std::hypot(pValue, doubt), 1.0); }

/// Against a threshold as in TREAT (McCarthy and Smyth 2009, doi:10.1093/bioinformatics/btp053).
void testOne(const Change& change, double threshold, ProteinTest& test) {
  const double error = std::sqrt(change.variance);
  const auto beyond = [&](double distance) {
    const double tail = stats::twoSidedP(distance / error, change.freedom) / 2;
    return distance > 0 ? tail : 1 - tail;
  };
  const double size = std::abs(change.estimate);
  const double margin = stats::studentQuantile(0.975, change.freedom) * error;
  test.log2FoldChange = change.estimate;
  test.low = change.estimate - margin;
  test.high = change.estimate + margin;
  test.pValue = withDoubt(beyond(size - threshold) + beyond(size + threshold), change.doubt);
  if (change.isMeasured) return;
  test.status = test.ofControl.samples == 0 ? Status::OnlyInCase
                : test.ofCase.samples == 0  ? Status::OnlyInControl
                                            : Status::ByDetection;
}

double testSeveral(const std::vector<Change>& changes, const Eigen::MatrixXd& correlation) {
  std::vector<std::uint32_t> known = indices(changes.size());
  std::erase_if(known, [&](std::uint32_t k) { return isMissing(changes[k].estimate); });
  if (known.empty()) return missing;
  constexpr double asGoodAsKnown = 1e6;
  double freedom = asGoodAsKnown;
  double doubt = 1;
  Eigen::VectorXd scores(known.size());
  for (std::size_t k = 0; k < known.size(); ++k) {
    scores(k) = changes[known[k]].estimate / std::sqrt(changes[known[k]].variance);
    freedom = std::min(freedom, changes[known[k]].freedom);
    doubt = std::min(doubt, changes[known[k]].doubt);
  }
  const Eigen::MatrixXd related = correlation(known, known);
  const auto count = static_cast<double>(known.size());
  return withDoubt(stats::fisherTailP(scores.dot(related.llt().solve(scores)) / count, count, freedom), doubt);
}

/// One contrast, while the proteins' evidence comes in.
struct Pending {
  const Contrast& contrast;
  LinearDesign design;
  double biological;
  std::vector<ContrastEvidence> evidence;
  std::vector<ProteinTest> tests;
};

ContrastResult conclude(Pending& pending, const std::vector<std::uint32_t>& tested, bool knowsNoise,
                        const ComparisonOptions& options) {
  const Contrast& contrast = pending.contrast;
  ContrastResult result{contrast.name, contrast.caseName, contrast.controlName};
  std::vector<std::vector<Change>> changes(tested.size());
  for (Eigen::Index sum = 0; sum < contrast.weights.rows(); ++sum) {
    std::vector<Evidence> evidence;
    evidence.reserve(tested.size());
    for (const std::uint32_t p : tested) evidence.push_back(pending.evidence[p].sums[sum]);
    const std::vector<Change> moderated = moderate(evidence, knowsNoise, options.centres, result.centre);
    for (std::size_t k = 0; k < tested.size(); ++k) changes[k].push_back(moderated[k]);
  }
  result.tests.resize(tested.size());
  std::vector<double> pValues(tested.size());
  parallelBlocks(tested.size(), proteinsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      ProteinTest& test = result.tests[k];
      test = pending.tests[tested[k]];
      if (changes[k].size() > 1) test.pValue = testSeveral(changes[k], pending.evidence[tested[k]].correlation);
      if (changes[k].size() == 1 && !isMissing(changes[k].front().estimate))
        testOne(changes[k].front(), std::log2(options.leastFoldChange), test);
      if (isMissing(test.pValue))
        test.status = test.ofCase.samples + test.ofControl.samples == 0 ? Status::NoValues : Status::TooFewValues;
      pValues[k] = test.pValue;
    }
  });
  const std::vector<double> qValues = stats::adjustForFalseDiscoveries(pValues);
  for (std::size_t k = 0; k < tested.size(); ++k) result.tests[k].qValue = qValues[k];
  std::ranges::stable_sort(result.tests, {},
                           [](const ProteinTest& test) { return isMissing(test.pValue) ? INFINITY : test.pValue; });
  return result;
}

std::string describeModel(const Question& question, const Units& units, const std::vector<Pending>& pending,
                          const ComparisonOptions& options) {
  std::string text = "log2 abundance by " + question.factor;
  if (!units.plex.empty() && std::ranges::max(units.plex) > 0)
    text += ", within each of " + std::to_string(std::ranges::max(units.plex) + 1) + " plexes";
  if (!options.batch.empty()) text += ", within each " + options.batch;
  const auto paired = std::ranges::count_if(pending, [](const Pending& own) { return own.design.isPaired; });
  if (paired > 0)
    text += ", paired by " + units.structure.subjectFactor +
            (paired < std::ssize(pending) ? " where a contrast has pairs" : "");
  if (!options.covariates.empty()) text += ", adjusted for " + join(options.covariates, ", ");
  if (units.assays.items().size() > units.size()) text += ", with technical replicates averaged";
  return text;
}

void summarise(const ContrastResult& contrast, const ComparisonOptions& options, Summary& summary) {
  constexpr double significance = 0.05;
  const auto count = [&](const auto& holds) { return std::ranges::count_if(contrast.tests, holds); };
  const auto tested = count([](const ProteinTest& test) { return !isMissing(test.pValue); });
  summary.result(contrast.name,
                 std::to_string(count([&](const ProteinTest& test) { return test.qValue < significance; })) + " of " +
                     std::to_string(tested) + " proteins have a q-value under 5%");
  summary.dropped("proteins with too few values to test in " + contrast.name, std::ssize(contrast.tests) - tested);
  if (tested == 0)
    summary.warn("No protein could be tested in " + inQuotes(contrast.name) + ". The column 'status' says why.");
  if (!options.centres || contrast.caseName.empty()) return;
  summary.result("commonest log2 change, which is taken as none, in " + contrast.name,
                 contrast.centre == 0 ? "none, with so few proteins" : formatNumber(contrast.centre, 2));
  constexpr double largeShift = 0.3;
  if (std::abs(contrast.centre) > largeShift) {
    summary.warn("Most proteins of " + inQuotes(contrast.name) + " differ by about " +
                 formatNumber(contrast.centre, 2) +
                 " log2, which was taken for loading. If that is real, as in a pull-down, use -centring none.");
  }
}

}  // namespace

void ComparisonOptions::validate() const {
  requireOption(leastFoldChange >= 1, "min_fold_change", "is a ratio such as 1.5, and must be at least 1.");
  requireOption(leastPeptides >= 1, "min_peptides", "must be at least 1.");
  requireOption(interaction.empty() || interaction.size() == 2, "interaction", "needs two columns of the design.");
  requireOption(interaction.empty() || (contrasts.empty() && !testsAllLevels && caseLevel.empty()), "interaction",
                "cannot be given with -case, -contrasts or -f_test.");
  requireOption((contrasts.empty() && !testsAllLevels) || (caseLevel.empty() && controlLevel.empty()),
                testsAllLevels ? "f_test" : "contrasts", "cannot be given with -case or -control.");
  requireOption(!testsAllLevels || leastFoldChange == 1, "min_fold_change", "does not apply to -f_test.");
}

std::string ContrastResult::statusOf(const ProteinTest& test) const {
  switch (test.status) {
    case Status::Ok: break;
    case Status::OnlyInCase: return "only in " + caseName;
    case Status::OnlyInControl: return "only in " + controlName;
    case Status::ByDetection: return "by detection only";
    case Status::NoValues: return "no values";
    case Status::TooFewValues: return "too few values";
  }
  return "ok";
}

ComparisonResult compareProteins(const PeptideStudy& study, const AssayTable& assays, const ComparisonOptions& options,
                                 const Progress& progress) {
  options.validate();
  ComparisonResult result;
  Question question = questionOf(assays, options, result.summary);
  std::vector<bool> hasValues;
  for (const auto& column : study.peptides.values.colwise()) hasValues.push_back(!column.array().isNaN().all());
  const Units units = Units::of(assays, hasValues, options, question.conditions, result.summary);
  const SignalSource source(study, units, options, result.summary);

  // Some hundreds of proteins settle what is common to all.
  constexpr std::size_t enoughProteins = 1000;
  const std::size_t count = study.proteins.size();
  const std::size_t stride = count / enoughProteins + 1;
  std::vector<Signal> sample((count + stride - 1) / stride);
  parallelFor(sample.size(), [&](std::size_t k) { sample[k] = source.signalsOf(k * stride).abundance; });
  const bool subjectsRepeat = std::ranges::max(units.subject) + 1 < units.size();
  const bool subjectsAreReal = !units.structure.subjectsAreNumbered ||
                               (subjectsRepeat && numbersArePairs(sample, units, question.conditions.names.size()));
  if (subjectsRepeat && !subjectsAreReal)
    result.summary.result(
        "replicate numbers",
        "taken to be counted anew in each condition, since equal ones are not alike. To pair them, give -subject " +
            units.structure.subjectFactor);

  std::vector<Pending> pending;
  for (const Contrast& contrast : question.contrasts) {
    LinearDesign design = designFor(units, question, contrast, options, subjectsAreReal);
    const double biological = source.knowsNoise() ? biologicalVariance(sample, design) : 0;
    pending.push_back({contrast, std::move(design), biological, std::vector<ContrastEvidence>(count),
                       std::vector<ProteinTest>(count)});
  }
  result.proteins = {study.proteins, study.assays, missingMatrix(count, study.assays.size()), std::vector<int>(count),
                     study.descriptions};
  const auto weigh = [&](std::size_t p) {
    const ProteinSignals signals = source.signalsOf(p);
    result.proteins.values.row(p) = signals.ofAssay.unaryExpr([](double value) { return std::exp2(value); });
    result.proteins.peptideCounts[p] = signals.peptides;
    for (Pending& own : pending) {
      own.evidence[p] = gatherEvidence(signals, source, units, own.design, own.contrast, own.biological);
      own.tests[p] = {.protein = toIndex(p),
                      .ofCase = sideOf(signals, units, own.contrast, 1),
                      .ofControl = sideOf(signals, units, own.contrast, -1)};
    }
  };
  parallelFor(count, weigh, progress);

  std::vector<std::uint32_t> tested = indices(count);
  result.summary.dropped("proteins with too few peptides", std::erase_if(tested, [&](std::uint32_t p) {
                           return result.proteins.peptideCounts[p] < options.leastPeptides;
                         }));
  result.model = describeModel(question, units, pending, options);
  result.summary.result("model", result.model);
  for (Pending& own : pending)
    summarise(result.contrasts.emplace_back(conclude(own, tested, source.knowsNoise(), options)), options,
              result.summary);
  result.conditions = std::move(question.conditions);
  if (std::ranges::all_of(study.peptides.rows, [](const PeptideRow& row) { return row.sequence.empty(); }))
    result.proteins.peptideCounts.clear();
  return result;
}

}  // namespace preciquant::inference
