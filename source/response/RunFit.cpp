#include "RunFit.h"

#include "preciquant/stats/Descriptive.h"
#include "preciquant/stats/KernelSmoother.h"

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

constexpr double priorIons = 2;       // Where a term has no more data than this, it is halved.
constexpr double leastGain = 6;       // In squared errors of one ion. Noise alone passes this in under 1% of trials.
constexpr double mostStrength = 1.5;  // Smoothing flattens peaks, which a strength above 1 restores.

class RunFitter {
 public:
  RunFitter(const Fraction& fraction, std::span<const IonEstimate> ions, const RunData& run) {
    const Measurements& measurements = fraction.table->measurements;
    for (auto& column : positions_.values) column.resize(run.size());
    residuals_.resize(run.size());
    weights_.resize(run.size());
    for (std::size_t k = 0; k < run.size(); ++k) {
      const IonEstimate& ion = ions[run.ion[k]];
      residuals_[k] = run.log2[k] - ion.level;
      weights_[k] = ion.weight * stats::studentWeight(stats::square(residuals_[k] - run.response[k]) / ion.variance);
      totalWeight_ += weights_[k];
      if (weights_[k] > 0) ++fittedCount_;
      positions_[Axis::RetentionTime][k] = measurements.rt[run.measurement[k]];
      positions_[Axis::Mz][k] = measurements.mz[run.measurement[k]];
      positions_[Axis::Charge][k] = fraction.table->ions[fraction.ions[run.ion[k]]].charge;
      positions_[Axis::Level][k] = ion.level;
    }
    findTwins(fraction, run);
  }

  double removeScale() {
    const double scale = std::inner_product(weights_.begin(), weights_.end(), residuals_.begin(), 0.0) / totalWeight_;
    for (double& residual : residuals_) residual -= scale;
    return scale;
  }

  void tryTerm(const Candidate& term, RunResponse& model) {
    const std::vector<double>& x = positions_[term.axis];
    const auto known = std::ranges::find_if_not(x, isMissing);
    if (std::all_of(known, x.end(), [&](double value) { return value == *known || isMissing(value); })) return;
    smoother_.place(x, term.width);
    smoother_.fit(residuals_, weights_, priorIons * totalWeight_ / fittedCount_, twins_);

    const std::vector<double>& predicted = smoother_.heldOut();
    double error = 0;
    double agreement = 0;
    double size = 0;
    for (std::size_t k = 0; k < predicted.size(); ++k) {
      error += weights_[k] * residuals_[k] * residuals_[k];
      agreement += weights_[k] * residuals_[k] * predicted[k];
      size += weights_[k] * predicted[k] * predicted[k];
    }
    constexpr double roundingError = 1e-20;
    if (!(agreement > 0) || error < roundingError * totalWeight_) return;
    const double strength = std::min(agreement / size, mostStrength);
    const double gain = strength * (2 * agreement - strength * size);
    if (gain < leastGain * error / fittedCount_) return;

    smoother_.subtractFrom(residuals_, strength);
    stats::Curve sum = smoother_.curve(strength);
    for (std::size_t node = 0; node < sum.x.size(); ++node) sum.y[node] += model.curves[term.axis](sum.x[node]);
    model.curves[term.axis] = std::move(sum);
    model.terms.push_back({term.axis, term.width, gain / error});
  }

  [[nodiscard]] const std::vector<double>& residuals() const { return residuals_; }

 private:
  void findTwins(const Fraction& fraction, const RunData& run) {
    constexpr std::uint32_t mostChargeStates = 8;
    for (std::uint32_t k = 0; k < run.size(); ++k) {
      const PeptideIndex peptide = fraction.peptide[run.ion[k]];
      if (peptide == noIndex || weights_[k] == 0) continue;
      const std::size_t end = std::min<std::size_t>(run.size(), k + mostChargeStates);
      for (std::uint32_t other = k + 1; other < end && fraction.peptide[run.ion[other]] == peptide; ++other) {
        twins_.emplace_back(k, other);
      }
    }
  }

  PerAxis<std::vector<double>> positions_;
  std::vector<double> residuals_;
  std::vector<double> weights_;
  std::vector<stats::KernelSmoother::Twins> twins_;
  double totalWeight_ = 0;
  double fittedCount_ = 0;
  stats::KernelSmoother smoother_;
};

void keepWholeCharges(stats::Curve& curve) {
  stats::Curve whole;
  for (std::size_t node = 0; node < curve.x.size(); ++node) {
    if (curve.x[node] == std::round(curve.x[node])) whole.add(curve.x[node], curve.y[node]);
  }
  curve = std::move(whole);
}

}  // namespace

void fitRun(const Fraction& fraction, std::span<const IonEstimate> ions, RunData& run) {
  RunFitter fitter(fraction, ions, run);
  RunResponse& model = run.model;
  model.curves = {};
  model.terms.clear();
  model.scale = fitter.removeScale();
  if (model.fit == RunResponse::Fit::Full) {
    for (const Candidate& term : candidates) fitter.tryTerm(term, model);
    keepWholeCharges(model.curves[Axis::Charge]);
  }
  for (std::size_t k = 0; k < run.size(); ++k)
    run.response[k] = run.log2[k] - ions[run.ion[k]].level - fitter.residuals()[k];
}

}  // namespace preciquant::response
