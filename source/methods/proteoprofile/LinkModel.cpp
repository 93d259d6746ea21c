#include "LinkModel.h"

#include <array>
#include <numbers>

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"

namespace preciquant::proteoprofile {
namespace {

constexpr double impossible = -std::numeric_limits<double>::infinity();

double studentLogNormalizer(double df) {
  return std::log(std::tgamma((df + 1) / 2) / std::tgamma(df / 2) / std::sqrt(df * std::numbers::pi));
}

/// The variance of the difference of two means. An ion whose features already scatter widely is given more room.
double varianceOfDifference(const Moments& a, const Moments& b, double expectedSum) {
  constexpr double priorFreedom = 4;
  const double count = a.count + b.count;
  const double expected = expectedSum / count;
  const double observed = (priorFreedom * expected + a.scatter() + b.scatter()) / (priorFreedom + count - 2);
  return std::max(expected, observed) * (1 / a.count + 1 / b.count);
}

}  // namespace

Point calibrated(const FractionJob& job, const RunCalibration& calibration, std::uint32_t run,
                 MeasurementIndex feature) {
  const Measurements& all = job.set.features;
  const double rt = all.rt[feature];
  const double mz = all.mz[feature];
  return {rt + calibration.rtShift(rt),
          toPpmScale(mz) + calibration.ppmShiftByRt(rt) + calibration.ppmShiftByMz(mz),
          std::log2(all.intensity[feature]) + calibration.levelShift,
          job.peptides[feature],
          feature,
          run};
}

Scatter Scatter::constant(double scale) { return {{{0}, {scale}}, 3, studentLogNormalizer(3)}; }

Scatter Scatter::fit(std::span<const double> covariate, std::span<const double> residuals, double leastScale,
                     const Scatter& fallback) {
  constexpr std::size_t leastResiduals = 40;
  std::vector<double> sizes;
  for (const double residual : residuals) sizes.push_back(std::abs(residual));
  const stats::Curve medians = stats::binnedMedians(covariate, sizes, 300, 30);
  if (residuals.size() < leastResiduals || medians.empty()) return fallback;

  Scatter best = fallback;
  double bestLikelihood = impossible;
  constexpr std::array tailsToTry{1.5, 2.0, 3.0, 5.0, 8.0};  // Degrees of freedom.
  for (const double df : tailsToTry) {
    Scatter scatter{medians, df, studentLogNormalizer(df)};
    for (double& scale : scatter.scale.y) scale = std::max(leastScale, scale / stats::studentQuantile(0.75, df));
    double likelihood = 0;
    for (std::size_t i = 0; i < residuals.size(); ++i) {
      if (!isMissing(covariate[i]))
        likelihood += scatter.logDensity(residuals[i], stats::square(scatter.scale(covariate[i])));
    }
    if (likelihood > bestLikelihood) {
      bestLikelihood = likelihood;
      best = std::move(scatter);
    }
  }
  return best;
}

double Scatter::typicalScale() const { return stats::median(scale.y); }

double Scatter::logDensity(double difference, double variance) const {
  return logNormalizer -
         (std::log(variance) +
          (degreesOfFreedom + 1) * std::log(1 + difference * difference / (variance * degreesOfFreedom))) /
             2;
}

void Moments::add(double value, double sign) {
  if (count == 0) *this = {value};
  count += sign;
  sum += sign * (value - origin);
  squares += sign * stats::square(value - origin);
}

void Moments::add(const Moments& other) {
  if (other.count == 0) return;
  if (count == 0) *this = {other.origin};
  const double offset = other.origin - origin;
  squares += other.squares + offset * (2 * other.sum + offset * other.count);
  sum += other.sum + offset * other.count;
  count += other.count;
}

void Group::add(const Group& other) {
  rt.add(other.rt);
  ppm.add(other.ppm);
  level.add(other.level);
  rtVariances += other.rtVariances;
  ppmVariances += other.ppmVariances;
  identified += other.identified;
  if (other.identified > 0) peptide = other.peptide;
}

void Group::remove(const Group& single) {
  rt.add(single.rt.origin, -1);
  ppm.add(single.ppm.origin, -1);
  if (single.level.count > 0) level.add(single.level.origin, -1);
  rtVariances -= single.rtVariances;
  ppmVariances -= single.ppmVariances;
  identified -= single.identified;
  if (identified == 0) peptide = noIndex;
}

Group LinkModel::single(const Point& point) const {
  const bool hasLevel = !isMissing(point.level);
  return {{point.rt, 1},
          {point.ppm, 1},
          hasLevel ? Moments{point.level, 1} : Moments{},
          stats::square(rt.scale(point.rt)),
          stats::square(hasLevel ? ppm.scale(point.level) : ppm.scale.y.front()),
          point.peptide == noIndex ? 0 : 1,
          point.peptide};
}

double LinkModel::ppmReach() const {
  const double learnt = std::max(10.0, 15 * ppm.typicalScale());
  return ppmLimit > 0 ? std::min(learnt, ppmLimit) : learnt;
}

double LinkModel::logOdds(const Group& a, const Group& b, double logDensity) const {
  // Isomers can share an identification, so even an equal one is strong evidence and no proof.
  constexpr double sameIdentity = 7;
  constexpr double farthestInScales = 40;
  const bool bothIdentified = a.identified > 0 && b.identified > 0;
  if (bothIdentified && a.peptide != b.peptide) return impossible;
  const double rtDifference = a.rt.mean() - b.rt.mean();
  const double ppmDifference = a.ppm.mean() - b.ppm.mean();
  const double expected = (a.rtVariances + b.rtVariances) / (a.size() + b.size());
  if (!bothIdentified && stats::square(rtDifference / farthestInScales) > expected) return impossible;
  if ((rtLimit > 0 && std::abs(rtDifference) > rtLimit) || (ppmLimit > 0 && std::abs(ppmDifference) > ppmLimit))
    return impossible;

  // The Indian buffet prior: an ion that n of the other runs have is in this one with odds n : (runs - n).
  const double others = std::min(a.size() + b.size(), runCount) - 1;
  const double prior = std::log(others * runCount / (runCount - others)) - logDensity;
  return prior + (bothIdentified ? sameIdentity : 0) +
         rt.logDensity(rtDifference, varianceOfDifference(a.rt, b.rt, a.rtVariances + b.rtVariances)) +
         ppm.logDensity(ppmDifference, varianceOfDifference(a.ppm, b.ppm, a.ppmVariances + b.ppmVariances));
}

double LinkModel::levelAgreement(const Group& a, const Group& b) const {
  constexpr double worst = -4;
  if (a.level.count == 0 || b.level.count == 0) return 0;
  const double variance =
      varianceOfDifference(a.level, b.level, stats::square(levelScale) * (a.level.count + b.level.count));
  return std::max(worst, -2 * std::log(1 + stats::square(a.level.mean() - b.level.mean()) / (3 * variance)));
}

}  // namespace preciquant::proteoprofile
