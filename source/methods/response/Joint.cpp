/// log2 intensity = ion level + the protein's own change + the run's response + noise. The ions' levels and variances,
/// the proteins' changes and the runs' responses are refined in turn. Given the rest, each run is fitted alone, so the
/// cost is linear in runs.

#include "Joint.h"

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::response {
namespace {

/// The trend over intensity counts as this many degrees of freedom of each ion's variance.
constexpr double trendDegreesOfFreedom = 2;

void estimateVariances(const Fraction& fraction, std::vector<IonEstimate>& ions) {
  std::vector<double> squares(ions.size());
  fraction.forEachMeasurement([&](const RunData& run, std::size_t k) {
    squares[run.ion[k]] += stats::square(run.log2[k] - run.response[k] - run.ownChange[k] - ions[run.ion[k]].level);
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
    const double deviation = run.log2[k] - run.response[k] - run.ownChange[k] - ion.level;
    const double weight = stats::studentWeight(stats::square(deviation) / ion.variance);
    sums[run.ion[k]].value += weight * deviation;
    sums[run.ion[k]].weight += weight;
  });
  for (std::size_t i = 0; i < ions.size(); ++i) ions[i].level += sums[i].value / sums[i].weight;
}

Estimates firstEstimates(Fraction& fraction) {
  Estimates estimates;
  for (const double level : fraction.meanLevels()) estimates.ions.push_back({level});
  for (RunData& run : fraction.runs) run.ownChange.assign(run.size(), 0);
  estimateVariances(fraction, estimates.ions);
  return estimates;
}

void anchor(Fraction& fraction, Estimates& estimates) {
  std::vector<std::vector<ProteinResidual>> residuals(fraction.runs.size());
  parallelFor(residuals.size(),
              [&](std::size_t r) { residuals[r] = proteinResiduals(fraction, estimates.ions, fraction.runs[r]); });
  estimates.proteins = anchorRuns(fraction, residuals);
}

void refine(Fraction& fraction, Estimates& estimates) {
  anchor(fraction, estimates);
  parallelFor(fraction.runs.size(), [&](std::size_t r) {
    predictOwnChanges(fraction, estimates.ions, estimates.proteins, fraction.runs[r]);
  });
  refineLevels(fraction, estimates.ions);
  estimateVariances(fraction, estimates.ions);
}

}  // namespace

void correctJointly(std::vector<Fraction>& fractions, const FractionSums& sums, const CorrectionOptions& options,
                    const Progress& progress) {
  std::vector<Estimates> estimates;
  for (Fraction& fraction : fractions) estimates.push_back(firstEstimates(fraction));
  for (int round = 0; round < fitRounds; ++round) {
    for (std::size_t f = 0; f < fractions.size(); ++f) {
      Fraction& fraction = fractions[f];
      refine(fraction, estimates[f]);
      const Terms terms = termsFor(fraction, estimates[f].ions, options);
      const auto fit = [&](std::size_t r) {
        if (fraction.runs[r].model.fit != RunResponse::Fit::Unchanged)
          fitRun(fraction, estimates[f].ions, terms, fraction.runs[r]);
      };
      parallelFor(fraction.runs.size(), fit,
                  partOf(progress, round * fractions.size() + f, fitRounds * fractions.size()));
    }
    sums.substitute(fractions);
  }
  for (std::size_t f = 0; f < fractions.size(); ++f) anchor(fractions[f], estimates[f]);
}

Estimates estimateAlone(Fraction& fraction) {
  takeLogarithms(fraction);
  Estimates estimates = firstEstimates(fraction);
  Fraction unmoved = fraction;
  for (int round = 0; round < 2; ++round) refine(unmoved, estimates);
  return estimates;
}

}  // namespace preciquant::response
