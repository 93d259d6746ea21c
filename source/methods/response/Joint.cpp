/// log2 intensity = ion level + the run's response + noise. The ions' levels and variances, and the runs' responses,
/// are refined in turn. Given the ions, each run is fitted alone, so the cost is linear in runs.

#include "RunFit.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::response {
namespace {

/// The trend over intensity counts as this many degrees of freedom of each ion's variance.
constexpr double trendDegreesOfFreedom = 2;

void estimateVariances(const Fraction& fraction, std::vector<IonEstimate>& ions) {
  std::vector<double> squares(ions.size());
  fraction.forEachMeasurement([&](const RunData& run, std::size_t k) {
    squares[run.ion[k]] += stats::square(run.log2[k] - run.response[k] - ions[run.ion[k]].level);
  });
  std::vector<double> levels;
  std::vector<double> variances;
  std::vector<double> freedom;
  for (std::size_t i = 0; i < ions.size(); ++i) {
    if (fraction.informative[i] == 0) continue;
    levels.push_back(ions[i].level);
    freedom.push_back(fraction.runCount[i] - 1);
    variances.push_back(squares[i] / freedom.back());
  }
  const stats::Curve trend = stats::varianceTrend(levels, variances, freedom);
  for (std::size_t i = 0; i < ions.size(); ++i) {
    const double runs = fraction.runCount[i];
    ions[i].variance = (squares[i] + trendDegreesOfFreedom * trend(ions[i].level)) / (runs - 1 + trendDegreesOfFreedom);
    // A level that rests on few runs has absorbed part of each run's deviation.
    ions[i].weight = fraction.informative[i] != 0 ? (runs - 1) / runs / ions[i].variance : 0;
  }
}

void refineLevels(const Fraction& fraction, std::vector<IonEstimate>& ions) {
  std::vector<stats::WeightedValue> sums(ions.size());
  fraction.forEachMeasurement([&](const RunData& run, std::size_t k) {
    const IonEstimate& ion = ions[run.ion[k]];
    const double deviation = run.log2[k] - run.response[k] - ion.level;
    const double weight = stats::studentWeight(stats::square(deviation) / ion.variance);
    sums[run.ion[k]].value += weight * deviation;
    sums[run.ion[k]].weight += weight;
  });
  for (std::size_t i = 0; i < ions.size(); ++i) ions[i].level += sums[i].value / sums[i].weight;
}

}  // namespace

std::vector<IonEstimate> correctJointly(Fraction& fraction, const Progress& progress) {
  scaleByMedians(fraction);
  std::vector<IonEstimate> ions;
  for (const double level : fraction.meanLevels()) ions.push_back({level});
  for (int round = 0; round < fitRounds; ++round) {
    if (round > 0) refineLevels(fraction, ions);
    estimateVariances(fraction, ions);
    parallelFor(
        fraction.runs.size(),
        [&](std::size_t r) {
          if (fraction.runs[r].model.fit != RunResponse::Fit::Unchanged) fitRun(fraction, ions, fraction.runs[r]);
        },
        partOf(progress, round, fitRounds));
  }
  return ions;
}

}  // namespace preciquant::response
