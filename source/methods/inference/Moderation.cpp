#include "Moderation.h"

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Inference.h"

namespace preciquant::inference {
namespace {

/// Values that are wrong by any amount, as from a wrong peak, at the usual error rate of identifications.
constexpr double wildShare = 0.01;

/// A variance that is itself an estimate.
struct Component {
  double variance = 0;
  double freedom = INFINITY;
};

/// By Satterthwaite.
Component operator+(Component a, Component b) {
  const double sum = a.variance + b.variance;
  return {sum, sum * sum / (stats::square(a.variance) / a.freedom + stats::square(b.variance) / b.freedom)};
}

/// Residual variances, shrunk towards their trend over the fits' sizes.
class ScalePrior {
 public:
  ScalePrior(std::span<const Evidence> proteins, Fit Evidence::*which) {
    std::vector<double> sizes;
    std::vector<double> scales;
    std::vector<double> freedom;
    for (const Evidence& protein : proteins) {
      const Fit& fit = protein.*which;
      if (!(fit.scale > 0)) continue;
      sizes.push_back(fit.size);
      scales.push_back(fit.scale);
      freedom.push_back(fit.freedom);
      totalFreedom_ += fit.freedom;
    }
    trend_ = stats::varianceTrend(sizes, scales, freedom);
    for (std::size_t p = 0; p < scales.size(); ++p) scales[p] /= trend_(sizes[p]);
    prior_ = stats::VariancePrior::fit(scales, freedom);
  }

  [[nodiscard]] Component of(const Fit& fit) const {
    const double trend = trend_(fit.size);
    const double own = fit.freedom > 0 ? fit.scale / trend : 0;
    return {trend * prior_.moderate(own, fit.freedom), std::min(totalFreedom_, fit.freedom + prior_.degreesOfFreedom)};
  }

 private:
  stats::Curve trend_;
  stats::VariancePrior prior_;
  double totalFreedom_ = 0;
};

/// Errors that replicates do not show, since they repeat in each: interference, and a response that is not linear.
/// They are taken to be about as large as the typical protein's noise, but at most 0.1 log2. In spike-in studies the
/// unchanged proteins lie that much further from 0 than their replicates explain.
struct HiddenErrors {
  double ofProtein = 0;
  double ofPeptide = 0;

  static HiddenErrors of(std::vector<double> noiseVariances) {
    constexpr double largest = 0.1 * 0.1;
    const double typical = std::fmax(0, stats::median(std::move(noiseVariances)));
    return {std::min(largest, typical), std::min(largest, 2 * typical)};
  }
};

/// The variance of a peptide's own change about its protein's.
class PeptidePrior {
 public:
  PeptidePrior(std::span<const Evidence> proteins, double least) {
    std::vector<double> own;
    for (const Evidence& protein : proteins) own.push_back(ownVariance(protein.peptides));
    // A mean would make all proteins pay for a few wrong identifications.
    variance_ = std::fmax(least, stats::median(std::move(own)));
  }

  [[nodiscard]] Component of(const Disagreement& peptides) const {
    constexpr double priorFreedom = 4;
    const double freedom = priorFreedom + peptides.freedom;
    const double own = peptides.freedom > 0 ? ownVariance(peptides) : 0;
    return {peptides.concentration * std::max(0.0, priorFreedom * variance_ + peptides.freedom * own) / freedom,
            freedom};
  }

 private:
  static double ownVariance(const Disagreement& peptides) {
    return peptides.freedom > 0 ? (peptides.squares - peptides.freedom) / peptides.perVariance : missing;
  }

  double variance_ = 0;
};

/// Starts in the shortest stretch that holds a fifth of the changes, and then takes the mean of those that are as near
/// as their errors explain.
double modeOf(const std::vector<Change>& changes) {
  std::vector<double> sorted;
  std::vector<double> variances;
  for (const Change& change : changes) {
    if (!change.isMeasured) continue;
    sorted.push_back(change.estimate);
    variances.push_back(change.variance);
  }
  if (sorted.size() < leastForCentring) return 0;
  std::ranges::sort(sorted);
  const std::size_t span = sorted.size() / 5;
  const std::uint32_t densest = std::ranges::min(indices(sorted.size() - span), {},
                                                 [&](std::uint32_t k) { return sorted[k + span] - sorted[k]; });
  double mode = sorted[densest + span / 2];
  const double typical = stats::quantile(std::move(variances), 0.25);
  constexpr int steps = 30;
  constexpr double edge = 2.5;
  for (int step = 0; step < steps; ++step) {
    double sum = 0;
    double total = 0;
    for (const Change& change : changes) {
      if (!change.isMeasured) continue;
      const double variance = change.variance + typical;
      const double weight =
          stats::square(stats::flatTop((change.estimate - mode) / (edge * std::sqrt(variance)))) / variance;
      sum += weight * change.estimate;
      total += weight;
    }
    if (total > 0) mode = sum / total;
  }
  return mode;
}

/// The log odds of detection rise by about 1 for each log2 of intensity (the logistic curve is from Li and Smyth
/// 2023, doi:10.1093/bioinformatics/btad200), so their change is a second estimate. Both share the samples'
/// true differences, so only `ownError` shrinks.
Change joined(const Change& measured, double ownError, double byDetection, double itsVariance) {
  const double share = ownError / (ownError + itsVariance);
  const Component error =
      Component{stats::square(1 - share) * ownError + measured.variance - ownError, measured.freedom} +
      Component{stats::square(share) * itsVariance};
  return {measured.estimate + share * (byDetection - measured.estimate), error.variance, error.freedom, true,
          measured.doubt * std::erfc(std::abs(byDetection) / std::sqrt(2 * itsVariance))};
}

}  // namespace

std::vector<Change> moderate(std::span<const Evidence> proteins, bool knowsNoise, bool centres, double& centre) {
  const ScalePrior scales(proteins, &Evidence::abundance);
  std::vector<Change> changes(proteins.size());
  std::vector<double> noise(proteins.size(), missing);
  for (std::size_t p = 0; p < proteins.size(); ++p) {
    const Fit& fit = proteins[p].abundance;
    const Component scale = scales.of(fit);
    if (!(scale.variance * fit.unscaledVariance > 0 && scale.freedom > 0)) continue;
    changes[p] = {fit.estimate, scale.variance * fit.unscaledVariance, scale.freedom, true};
    noise[p] = std::min(changes[p].variance, fit.noiseVariance);
  }
  centre = centres ? modeOf(changes) : 0;

  const HiddenErrors hidden = knowsNoise ? HiddenErrors::of(noise) : HiddenErrors();
  const PeptidePrior peptides(proteins, hidden.ofPeptide);
  const ScalePrior dispersions(proteins, &Evidence::detection);
  for (std::size_t p = 0; p < proteins.size(); ++p) {
    Change& change = changes[p];
    const Component ofPeptides = peptides.of(proteins[p].peptides);
    const Component total = Component{change.variance, change.freedom} + ofPeptides + Component{hidden.ofProtein};
    change = {change.estimate - centre, total.variance, total.freedom, change.isMeasured,
              std::pow(wildShare, proteins[p].support)};

    const Fit& fit = proteins[p].detection;
    if (isMissing(fit.estimate)) continue;
    const double variance = std::fmax(1, dispersions.of(fit).variance) * fit.unscaledVariance;
    change = change.isMeasured ? joined(change, noise[p] + ofPeptides.variance, fit.estimate, variance)
                               : Change{fit.estimate, variance, INFINITY, false};
  }
  return changes;
}

}  // namespace preciquant::inference
