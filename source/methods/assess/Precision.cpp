#include "preciquant/methods/assess/Precision.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/core/model/Samples.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"

namespace preciquant::assess {
namespace {

bool hasReplicates(const Levels& sets) {
  return std::ssize(sets.ofAssay) - std::ranges::count(sets.ofAssay, noIndex) > std::ssize(sets.names);
}

/// One protein's known values in one set of replicates.
struct Replicates {
  std::vector<AssayIndex> assays;
  std::vector<double> values;
  std::vector<double> logs;
};

std::vector<Replicates> replicatesOf(const ProteinMatrix& matrix, std::size_t protein, const Buckets& sets) {
  std::vector<Replicates> all;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    Replicates known;
    for (const AssayIndex assay : sets[set]) {
      if (isMissing(matrix.values(protein, assay))) continue;
      known.assays.push_back(assay);
      known.values.push_back(matrix.values(protein, assay));
      known.logs.push_back(std::log(known.values.back()));
    }
    if (known.values.size() > 1) all.push_back(std::move(known));
  }
  return all;
}

Eigen::ArrayXd amountsOf(const Replicates& set, const std::vector<double>& amounts) {
  return Eigen::Map<const Eigen::ArrayXd>(amounts.data(), std::ssize(amounts))(set.assays);
}

Eigen::ArrayXd arrayOf(const std::vector<double>& values) {
  return Eigen::Map<const Eigen::ArrayXd>(values.data(), std::ssize(values));
}

/// The slope of log abundance on log amount: 1 where the result follows the loading, and 0 where it is normalised.
double amountExponent(const std::vector<Replicates>& sets, const std::vector<double>& amounts) {
  double product = 0;
  double squares = 0;
  for (const Replicates& set : sets) {
    const Eigen::ArrayXd x = amountsOf(set, amounts).log();
    product += ((x - x.mean()) * arrayOf(set.logs)).sum();
    squares += (x - x.mean()).square().sum();
  }
  return squares > 1e-12 ? product / squares : missing;
}

double cvAboutConstants(const std::vector<Replicates>& sets) {
  std::vector<double> cvs;
  for (const Replicates& set : sets) {
    cvs.push_back(std::sqrt((arrayOf(set.logs) - std::log(stats::mean(set.values))).square().sum() /
                            static_cast<double>(set.logs.size() - 1)));
  }
  return stats::median(cvs);
}

/// Each sample has its own slope, and all share an intercept.
double cvAboutLines(const std::vector<Replicates>& sets, const std::vector<double>& amounts) {
  double numerator = 0;
  double denominator = 0;
  for (const Replicates& set : sets) {
    const Eigen::ArrayXd v = amountsOf(set, amounts);
    const Eigen::ArrayXd unexplained = 1 - v * v.sum() / v.square().sum();
    numerator += (unexplained * arrayOf(set.values)).sum();
    denominator += unexplained.sum();
  }
  const double intercept = denominator > 1e-12 ? numerator / denominator : 0;
  std::vector<double> cvs;
  for (const Replicates& set : sets) {
    const Eigen::ArrayXd v = amountsOf(set, amounts);
    const double slope = (v * (arrayOf(set.values) - intercept)).sum() / v.square().sum();
    const double freedom = static_cast<double>(v.size() - 1) - 1 / static_cast<double>(sets.size());
    const double squares = (arrayOf(set.logs) - (slope * v + intercept).log()).square().sum();
    cvs.push_back(freedom > 0 && std::isfinite(squares) ? std::sqrt(squares / freedom) : missing);
  }
  return stats::median(cvs);
}

void addGeneralizedCv(const ProteinMatrix& matrix, const Buckets& sets, const std::vector<double>& amounts,
                      Precision& result) {
  std::vector<double> exponents(matrix.proteins.size());
  parallelFor(exponents.size(),
              [&](std::size_t p) { exponents[p] = amountExponent(replicatesOf(matrix, p, sets), amounts); });
  result.followsAmount = stats::median(exponents) > 0.5;
  result.generalizedCv.resize(exponents.size());
  parallelFor(exponents.size(), [&](std::size_t p) {
    const std::vector<Replicates> replicates = replicatesOf(matrix, p, sets);
    result.generalizedCv[p] = result.followsAmount ? cvAboutLines(replicates, amounts) : cvAboutConstants(replicates);
  });
}

std::vector<Drift> summarizeDrift(const AbundanceMatrix& drifts) {
  std::vector<Drift> result;
  for (AssayIndex a = 0; a < drifts.cols(); ++a) {
    const std::vector<double> values(drifts.col(a).begin(), drifts.col(a).end());
    const auto count = static_cast<double>(stats::countKnown(values));
    if (count == 0) continue;
    const double mean = stats::mean(values);
    const double margin =
        stats::studentQuantile(0.975, count - 1) * stats::standardDeviation(values) / std::sqrt(count);
    result.push_back(
        {a, mean, mean - margin, mean + margin, stats::quantile(values, 0.025), stats::quantile(values, 0.975)});
  }
  return result;
}

std::vector<PeptideCountBin> binByPeptides(const std::vector<int>& counts, const std::vector<double>& cv) {
  constexpr int unbounded = std::numeric_limits<int>::max();
  std::vector<PeptideCountBin> bins;
  for (const auto& [low, high] : {std::pair{1, 1}, {2, 2}, {3, 4}, {5, 9}, {10, 19}, {20, 49}, {50, unbounded}}) {
    std::vector<double> cvs;
    for (std::size_t p = 0; p < counts.size(); ++p) {
      if (counts[p] >= low && counts[p] <= high && !isMissing(cv[p])) cvs.push_back(cv[p]);
    }
    std::string name = std::to_string(low);
    if (high > low) name += high == unbounded ? " or more" : " to " + std::to_string(high);
    if (!cvs.empty()) bins.push_back({name, cvs.size(), stats::median(cvs), stats::mean(cvs)});
  }
  return bins;
}

}  // namespace

ReplicatePlan ReplicatePlan::of(const AssayTable& assays, const std::string& replicateFactor,
                                const std::string& conditionFactor, const std::string& amountFactor) {
  Summary unused;
  ReplicatePlan plan{replicateFactor,
                     replicateFactor.empty() ? Samples::of(assays, {"", {amountFactor}}, unused).samples
                                             : assays.levels(replicateFactor),
                     assays.conditions(conditionFactor),
                     {}};
  if (replicateFactor.empty()) {
    plan.factor = hasReplicates(plan.sets) ? "sample" : "condition";
    if (!hasReplicates(plan.sets)) plan.sets = plan.conditions;
  }
  if (!hasReplicates(plan.sets)) {
    throw IncompatibleInput(
        "There are no replicates: no two samples of " + assays.source + " share their " +
        (replicateFactor.empty() ? "Sample, biological replicate or condition" : inQuotes(replicateFactor)) +
        ". Name the column that replicates have in common with -replicates.");
  }
  if (!amountFactor.empty()) plan.amounts = assays.numbers(amountFactor);
  const std::vector<ChannelRole> roles = channelRoles(assays);
  for (std::size_t a = 0; a < assays.size(); ++a) {
    if (roles[a] == ChannelRole::Unused || (!plan.amounts.empty() && !(plan.amounts[a] > 0)))
      plan.sets.ofAssay[a] = plan.conditions.ofAssay[a] = noIndex;
  }
  return plan;
}

void PowerOptions::validate() const {
  requireOption(change > 0, "change", "must be positive.");
  requireOption(power > 0 && power < 1, "power", "must be between 0 and 1.");
  requireOption(significance > 0 && significance < 1, "significance", "must be between 0 and 1.");
}

double replicatesNeeded(double logSd, const PowerOptions& options) {
  constexpr double most = 1e7;
  if (isMissing(logSd)) return missing;
  const auto suffices = [&](double n) {
    return stats::tTestPower(std::log1p(options.change) / logSd, n, options.significance) >= options.power;
  };
  double enough = 2;
  for (; !suffices(enough); enough *= 2) {
    if (enough > most) return missing;
  }
  for (double tooFew = enough / 2; enough - tooFew > 1;) {
    const double middle = (tooFew + enough) / 2;
    (suffices(middle) ? enough : tooFew) = middle;
  }
  return enough;
}

Precision measurePrecision(const ProteinMatrix& matrix, const ReplicatePlan& plan, const PowerOptions& power) {
  power.validate();
  const Buckets sets(plan.sets.names.size(), plan.sets.ofAssay);
  Precision result;
  result.cv.resize(matrix.proteins.size());
  std::vector<double> pooledSds(matrix.proteins.size());
  AbundanceMatrix drifts = missingMatrix(matrix.proteins.size(), matrix.assays.size());
  AbundanceMatrix logFolds = drifts;
  parallelFor(matrix.proteins.size(), [&](std::size_t p) {
    std::vector<double> cvs;
    double squares = 0;
    double freedom = 0;
    for (const Replicates& set : replicatesOf(matrix, p, sets)) {
      cvs.push_back(stats::standardDeviation(set.values) / stats::mean(set.values));
      squares += stats::variance(set.logs) * static_cast<double>(set.logs.size() - 1);
      freedom += static_cast<double>(set.logs.size() - 1);
      drifts(p, set.assays) = (arrayOf(set.values) / stats::median(set.values) - 1).transpose();
      logFolds(p, set.assays) = (arrayOf(set.logs) - stats::mean(set.logs)).abs().transpose();
    }
    result.cv[p] = stats::median(cvs);
    pooledSds[p] = std::sqrt(squares / freedom);
  });
  if (!plan.amounts.empty()) addGeneralizedCv(matrix, sets, plan.amounts, result);

  std::vector<double> folds(logFolds.data(), logFolds.data() + logFolds.size());
  result.medianFoldChange = std::exp(stats::medianInPlace(folds));
  for (double& fold : folds) fold *= fold;
  result.rootMeanSquareFoldChange = std::exp(std::sqrt(stats::mean(folds)));
  result.replicatesNeeded =
      replicatesNeeded(stats::median(plan.amounts.empty() ? pooledSds : result.generalizedCv), power);
  result.drift = summarizeDrift(drifts);
  result.byPeptides = binByPeptides(matrix.peptideCounts, result.decisiveCv());
  return result;
}

}  // namespace preciquant::assess
