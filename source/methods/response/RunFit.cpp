#include "RunFit.h"

#include <utility>

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/StagewiseSmoother.h"

namespace preciquant::response {
namespace {

struct Candidate {
  Axis axis;
  double width;
};

/// So narrow that whole charges do not mix, with grid nodes on the whole numbers.
constexpr double chargeWidth = 0.1875;

/// The axes are correlated, so the broad terms get a second turn. Each width divides the one before it on its axis:
/// the grids then nest, and the terms add up exactly on the finest.
constexpr std::array<Candidate, 12> candidates{{
    {Axis::RetentionTime, 600},
    {Axis::Mz, 80},
    {Axis::Charge, chargeWidth},
    {Axis::Level, 1.5},
    {Axis::RetentionTime, 120},
    {Axis::Mz, 80},
    {Axis::Charge, chargeWidth},
    {Axis::Level, 1.5},
    {Axis::RetentionTime, 30},
    {Axis::Mz, 20},
    {Axis::RetentionTime, 7.5},
    {Axis::Mz, 5},
}};

PerAxis<std::vector<double>> positionsOf(const Fraction& fraction, std::span<const IonEstimate> ions,
                                         double highestLevel, RunData& run) {
  const Measurements& measurements = fraction.table->measurements;
  PerAxis<std::vector<double>> positions{{std::exchange(run.rt, {}), std::exchange(run.mz, {})}};
  const bool wereKept = !positions[Axis::Mz].empty();
  for (auto& column : positions.values) column.resize(run.size());
  for (std::size_t k = 0; k < run.size() && !wereKept; ++k) {
    positions[Axis::RetentionTime][k] = measurements.rt[run.measurement[k]];
    positions[Axis::Mz][k] = measurements.mz[run.measurement[k]];
  }
  for (std::size_t k = 0; k < run.size(); ++k) {
    positions[Axis::Charge][k] = fraction.charge[run.ion[k]];
    positions[Axis::Level][k] = std::min(ions[run.ion[k]].level, highestLevel);
  }
  return positions;
}

/// For the next round, unless the study is so large that memory counts for more than time.
void keepPositions(const Fraction& fraction, PerAxis<std::vector<double>> positions, RunData& run) {
  constexpr std::size_t largeStudy = std::size_t{1} << 24U;
  if (fraction.table->measurements.size() > largeStudy) return;
  run.rt = std::move(positions[Axis::RetentionTime]);
  run.mz = std::move(positions[Axis::Mz]);
}

std::vector<stats::KernelSmoother::Twins> chargeStatePairs(const Fraction& fraction, const RunData& run) {
  constexpr std::uint32_t mostChargeStates = 8;
  // Few ions have a twin, and a branch on that would often be mispredicted.
  std::vector<std::uint32_t> firsts(run.size());
  std::size_t count = 0;
  for (std::uint32_t k = 0; k + 1 < run.size(); ++k) {
    firsts[count] = k;
    count += fraction.peptide[run.ion[k]] == fraction.peptide[run.ion[k + 1]] ? 1 : 0;
  }
  std::vector<stats::KernelSmoother::Twins> twins;
  twins.reserve(count);
  for (const std::uint32_t k : std::span(firsts).first(count)) {
    const PeptideIndex peptide = fraction.peptide[run.ion[k]];
    if (peptide == noIndex) continue;
    const std::size_t end = std::min<std::size_t>(run.size(), k + mostChargeStates);
    for (std::uint32_t other = k + 1; other < end && fraction.peptide[run.ion[other]] == peptide; ++other)
      twins.emplace_back(k, other);
  }
  return twins;
}

void keepWholeCharges(stats::Curve& curve) {
  stats::Curve whole;
  for (std::size_t node = 0; node < curve.x.size(); ++node) {
    if (curve.x[node] == std::round(curve.x[node])) whole.add(curve.x[node], curve.y[node]);
  }
  curve = std::move(whole);
}

}  // namespace

Terms termsFor(const Fraction& fraction, std::span<const IonEstimate> ions, const CorrectionOptions& options) {
  constexpr std::size_t manyProteins = 30;
  std::vector<double> highest(fraction.proteinCount, missing);
  for (std::size_t i = 0; i < ions.size(); ++i) {
    if (ions[i].weight > 0 && fraction.protein[i] != noIndex)
      highest[fraction.protein[i]] = std::fmax(highest[fraction.protein[i]], ions[i].level);
  }
  std::erase_if(highest, isMissing);
  if (highest.size() < manyProteins) return {options.terms, std::numeric_limits<double>::lowest()};
  std::ranges::nth_element(highest, highest.end() - manyProteins);
  return {options.terms, *(highest.end() - manyProteins)};
}

void fitRun(const Fraction& fraction, std::span<const IonEstimate> ions, const Terms& terms, RunData& run) {
  std::vector<double> deviations(run.size());
  std::vector<double> weights(run.size());
  for (std::size_t k = 0; k < run.size(); ++k) {
    const IonEstimate& ion = ions[run.ion[k]];
    deviations[k] = run.log2[k] - ion.level - run.ownChange[k];
    weights[k] = run.shareAt(k) * ion.robustWeight(deviations[k] - run.response[k]);
  }
  stats::StagewiseSmoother smoother(deviations, std::move(weights), chargeStatePairs(fraction, run));

  RunResponse& model = run.model;
  model.curves = {};
  model.terms.clear();
  model.scale = smoother.removeMean();
  if (model.fit == RunResponse::Fit::Full) {
    PerAxis<std::vector<double>> columns = positionsOf(fraction, ions, terms.highestLevel, run);
    PerAxis<stats::Positions> positions;
    for (const Axis axis : allAxes) positions[axis] = stats::Positions(columns[axis]);
    for (const auto& [axis, width] : candidates) {
      if (std::ranges::count(terms.axes, axis) == 0) continue;
      auto term = smoother.tryTerm(positions[axis], width);
      if (!term) continue;
      term->curve += model.curves[axis];
      model.curves[axis] = std::move(term->curve);
      model.terms.push_back({axis, width, term->errorReduction});
    }
    keepWholeCharges(model.curves[Axis::Charge]);
    keepPositions(fraction, std::move(columns), run);
  }
  for (std::size_t k = 0; k < run.size(); ++k) run.response[k] = deviations[k] - smoother.residuals()[k];
}

}  // namespace preciquant::response
