#include "preciquant/methods/inference/Association.h"

#include "Cohort.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"
#include "preciquant/core/stats/Inference.h"
#include "preciquant/core/stats/LinearModels.h"

namespace preciquant::inference {
namespace {

/// The samples that have all of some proteins.
struct Observed {
  Eigen::MatrixXd log2;
  Eigen::MatrixXd covariates;
  Eigen::VectorXd outcome;
  std::vector<std::uint32_t> batches;
};

Observed observe(const ProteinMatrix& matrix, std::span<const std::uint32_t> proteins, const Cohort& cohort) {
  Observed data{
      Eigen::MatrixXd(cohort.outcome.size(), proteins.size()), {}, Eigen::VectorXd(cohort.outcome.size()), {}};
  std::vector<std::uint32_t> kept;
  std::vector<double> replicates;
  for (std::uint32_t s = 0; s < cohort.outcome.size(); ++s) {
    for (const Cohort::Measurement& measurement : cohort.measurements[s]) {
      auto row = data.log2.row(kept.size());
      for (std::size_t p = 0; p < proteins.size(); ++p) {
        replicates.clear();
        for (const AssayIndex assay : measurement.assays)
          replicates.push_back(std::log2(matrix.values(proteins[p], assay)));
        row(p) = stats::mean(replicates);
      }
      if (row.hasNaN()) continue;
      data.outcome(kept.size()) = cohort.outcome[s];
      data.batches.push_back(measurement.batch);
      kept.push_back(s);
      break;
    }
  }
  data.log2.conservativeResize(kept.size(), Eigen::NoChange);
  data.outcome.conservativeResize(kept.size());
  data.covariates = cohort.covariates(kept, Eigen::all);
  if (cohort.batchesNeedCentring && !cohort.hasTwoLevels) stats::centreWithinGroups(data.log2, data.batches);
  return data;
}

bool variesWithinBatches(const Eigen::VectorXd& values, std::span<const std::uint32_t> batches) {
  Eigen::MatrixXd centred = values;
  const int count = stats::centreWithinGroups(centred, batches);
  if (count == values.size()) centred = values.array() - values.mean();
  return centred.norm() > 1e-10 * values.norm();
}

std::string regressionFault(const Observed& data, const std::vector<Eigen::Index>& kept, Eigen::Index firstProtein) {
  if (data.outcome.size() < data.log2.cols() + 2 || data.outcome.size() <= std::ssize(kept)) return "too few samples";
  if (!variesWithinBatches(data.outcome, data.batches)) return "outcome does not vary within a batch";
  const auto proteins = std::ranges::count_if(kept, [&](Eigen::Index column) { return column >= firstProtein; });
  return proteins < data.log2.cols() ? "abundance is constant or collinear" : "";
}

/// Eq. 5 for one protein, and eq. 6 for several.
void regressOutcome(const Observed& data, std::span<Association> results) {
  const Eigen::Index n = data.outcome.size();
  Eigen::MatrixXd predictors(n, 1 + data.covariates.cols() + data.log2.cols());
  predictors << Eigen::VectorXd::Ones(n), data.covariates, data.log2;
  const std::vector<Eigen::Index> kept = stats::independentColumns(predictors);
  std::string fault = regressionFault(data, kept, 1 + data.covariates.cols());
  for (Association& result : results) {
    result.n = static_cast<int>(n);
    if (!fault.empty()) result.status = fault;
  }
  if (!fault.empty()) return;

  predictors = predictors(Eigen::all, kept).eval();
  predictors.rightCols(predictors.cols() - 1).rowwise() -=
      predictors.rightCols(predictors.cols() - 1).colwise().mean().eval();
  const Eigen::VectorXd outcome = data.outcome.array() - data.outcome.mean();
  const stats::RandomInterceptFit fit = stats::fitRandomIntercept(predictors, outcome, data.batches);
  const double stacked = 1 - stats::fitLeastSquares(predictors, outcome).residualSquares / outcome.squaredNorm();
  const bool hasBatches = std::ranges::count(data.batches, data.batches.front()) < n;
  Eigen::Index column = predictors.cols() - data.log2.cols();
  for (Association& result : results) {
    result.estimate = fit.coefficients(column);
    result.standardError = fit.standardErrors(column);
    result.degreesOfFreedom = fit.degreesOfFreedom(column++);
    result.rSquared = 1 - fit.residualSquares / outcome.squaredNorm();
    if (hasBatches) result.betweenBatchShare = fit.groupVariance / (fit.groupVariance + fit.residualVariance);
    result.stackedRSquared = stacked;
  }
}

/// The differences within batches, weighted by their inverse variances. The residual variance is pooled over the
/// batches: a single plex has too few degrees of freedom for a weight of its own, and the p-values would be too small.
/// Returns that variance.
double compareLevels(const Observed& data, const Cohort& cohort, Association& result) {
  const Eigen::Index n = data.outcome.size();
  const Eigen::Index levelColumn = data.covariates.cols();
  result.n = static_cast<int>(n);
  Eigen::MatrixXd all(n, levelColumn + 2);
  all << data.covariates, data.outcome, data.log2;
  const int batches = stats::centreWithinGroups(all, data.batches);
  const std::vector<Eigen::Index> kept = stats::independentColumns(all.leftCols(levelColumn + 1));
  const auto freedom = static_cast<double>(n - batches - std::ssize(kept));
  const Eigen::Index cases = (data.outcome.array() == 1).count();
  if (n > 0 && (cases == 0 || cases == n)) {
    result.status = "only in " + (cases == 0 ? cohort.controlLevel : cohort.caseLevel);
  } else if (n < 3) {
    result.status = "too few samples";
  } else if (kept.empty() || kept.back() != levelColumn) {
    result.status =
        all.col(levelColumn).isZero() ? "no batch has both levels" : "outcome is collinear with the covariates";
  } else if (freedom < 1) {
    result.status = "no replicates within a batch";
  } else if (!variesWithinBatches(data.log2.col(0), data.batches)) {
    result.status = "abundance is constant or collinear";
  }
  if (result.status != "ok") return missing;

  const stats::LeastSquaresFit fit = stats::fitLeastSquares(all(Eigen::all, kept), all.rightCols(1));
  const double variance = std::max(fit.residualSquares, 1e-20 * all.rightCols(1).squaredNorm()) / freedom;
  result.estimate = fit.coefficients(fit.coefficients.size() - 1);
  result.standardError = std::sqrt(variance * fit.unscaledVariances(fit.coefficients.size() - 1));
  result.degreesOfFreedom = freedom;
  result.rSquared = 1 - fit.residualSquares / all.rightCols(1).squaredNorm();
  const auto size = static_cast<std::size_t>(n);
  result.stackedRSquared = stats::square(stats::pearson({data.outcome.data(), size}, {data.log2.data(), size}));
  return variance;
}

void moderateVariances(const std::vector<double>& variances, AssociationResult& result) {
  std::vector<double> freedom;
  double pooled = 0;
  for (const Association& protein : result.proteins) {
    freedom.push_back(protein.degreesOfFreedom);
    accumulate(pooled, protein.degreesOfFreedom);
  }
  const auto prior = stats::VariancePrior::fit(variances, freedom);
  result.summary.result("prior degrees of freedom", formatNumber(prior.degreesOfFreedom, 3));
  for (std::size_t p = 0; p < variances.size(); ++p) {
    if (isMissing(variances[p])) continue;
    result.proteins[p].standardError *= std::sqrt(prior.moderate(variances[p], freedom[p]) / variances[p]);
    result.proteins[p].degreesOfFreedom = std::min(freedom[p] + prior.degreesOfFreedom, pooled);
  }
}

void addPValues(AssociationResult& result) {
  std::vector<double> pValues;
  for (Association& protein : result.proteins) {
    protein.pValue = stats::twoSidedP(protein.estimate / protein.standardError, protein.degreesOfFreedom);
    pValues.push_back(protein.pValue);
    if (isMissing(protein.pValue) && protein.status == "ok")
      protein = {.protein = protein.protein, .n = protein.n, .status = "the fit failed"};
    if (protein.status != "ok") result.summary.dropped("proteins with no result: " + protein.status, 1);
  }
  const std::vector<double> qValues = stats::adjustForFalseDiscoveries(pValues);
  for (std::size_t p = 0; p < qValues.size(); ++p) result.proteins[p].qValue = qValues[p];
  if (stats::countKnown(pValues) == 0) result.summary.warn("No protein could be tested. The column 'status' says why.");
  result.summary.result("estimate", result.estimateMeaning);
  result.summary.result("proteins tested", std::to_string(stats::countKnown(pValues)));
  result.summary.result("proteins with a q-value under 5%",
                        std::to_string(std::ranges::count_if(qValues, [](double q) { return q < 0.05; })));
}

}  // namespace

AssociationResult associate(const ProteinMatrix& matrix, const AssayTable& assays, const AssociationOptions& options,
                            const Progress& progress) {
  AssociationResult result;
  const Cohort cohort = buildCohort(assays, options, result.summary);
  requireOption(!options.moderate || cohort.hasTwoLevels, "moderate",
                "applies only to an outcome of two levels. Name them with -case and -control.");
  requireOption(options.jointProteins.empty() || !cohort.hasTwoLevels, "joint_proteins",
                "applies only to a numeric outcome.");
  result.estimateMeaning = cohort.estimateMeaning;
  result.hasTwoLevels = cohort.hasTwoLevels;
  result.levelNames = {cohort.controlLevel, cohort.caseLevel};
  const auto isAveraged = [](const auto& ofSample) { return ofSample.front().assays.size() > 1; };
  result.hasReplicates = std::ranges::any_of(cohort.measurements, isAveraged);
  result.hasBatches = std::ranges::any_of(cohort.measurements, [&](const auto& own) {
    return own.front().batch != cohort.measurements.front().front().batch;
  });
  result.outcomeOfAssay = cohort.outcomeOfAssay;
  result.batches = assays.levels(options.batch);

  const std::vector<std::uint32_t> rows = options.jointProteins.empty()
                                              ? indices(matrix.proteins.size())
                                              : findProteins(matrix.proteins, options.jointProteins, "joint_proteins");
  for (const std::uint32_t row : rows) result.proteins.push_back({row});
  std::vector<double> variances(rows.size(), missing);
  const auto testProtein = [&](std::size_t p) {
    const Observed data = observe(matrix, std::span(rows).subspan(p, 1), cohort);
    if (cohort.hasTwoLevels) {
      variances[p] = compareLevels(data, cohort, result.proteins[p]);
    } else {
      regressOutcome(data, std::span(result.proteins).subspan(p, 1));
    }
  };
  if (options.jointProteins.empty()) {
    parallelFor(rows.size(), testProtein, progress);
  } else {
    regressOutcome(observe(matrix, rows, cohort), result.proteins);
  }
  if (options.moderate) moderateVariances(variances, result);
  addPValues(result);
  return result;
}

}  // namespace preciquant::inference
