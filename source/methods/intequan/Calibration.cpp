#include "preciquant/methods/intequan/Calibration.h"

#include <map>

#include "Measure.h"
#include "Ranking.h"
#include "TransitionChoice.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::intequan {
namespace {

NormalizerLimits limitsFrom(const Quantification& calibrated) {
  constexpr double rangeInSds = 3.5;
  constexpr double leastHalfRange = 0.3;  // log2
  constexpr double leastSpreadLimit = 0.25;
  std::vector<double> logs;
  for (const double factor : calibrated.factors) logs.push_back(std::log2(factor));
  constexpr std::size_t leastSamples = 5;
  if (stats::countKnown(logs) < leastSamples) return {};
  const double centre = stats::median(logs);
  const double halfRange = std::max(leastHalfRange, rangeInSds * stats::robustSd(logs));
  const double spread = stats::median(calibrated.spreads) + rangeInSds * stats::robustSd(calibrated.spreads);
  const auto rounded = [](double value) { return parseDouble(formatNumber(value, 3)).value(); };
  return {rounded(std::exp2(centre - halfRange)), rounded(std::exp2(centre + halfRange)),
          rounded(std::fmax(leastSpreadLimit, spread))};
}

void chooseNormalizers(const Areas& areas, const SamplePlan& plan, Method method, const CalibrationOptions& options,
                       Calibration& result) {
  const Method plain = usesRatios(method) ? Method::SisQuan : Method::Raw;
  const ProteinMatrix values = quantify(areas, result.panel, plan.names, {}, {plain}).proteins;
  const std::vector<std::uint32_t> named = findProteins(values.proteins, options.normalizers, "normalizers");
  if (named.empty() && values.proteins.size() < 3) {
    throw IncompatibleInput(
        "The data has fewer than three proteins, too few to choose normalisers from. Give -panel or -normalizers, or "
        "use a method without them.");
  }
  const std::size_t count =
      named.empty() ? std::min<std::size_t>(options.normalizerCount, values.proteins.size() / 2) : named.size();
  result.ranking = rankCandidates(values, plan, count);
  for (Candidate& candidate : result.ranking) {
    if (!named.empty())
      candidate.chosen =
          std::ranges::any_of(named, [&](std::uint32_t p) { return values.proteins[p] == candidate.protein; });
    if (!candidate.chosen) continue;
    for (PanelRow& row : result.panel.rows) row.isNormalizer |= row.protein == candidate.protein;
  }
}

/// Splits the replicates into up to five folds. A large set, such as a pooled standard's, is halved.
std::vector<std::uint32_t> replicateFolds(const SamplePlan& plan) {
  constexpr std::uint32_t mostFolds = 5;
  const Buckets sets = setsOf(plan.replicateSet);
  std::vector<std::uint32_t> foldOfAssay(plan.names.size(), noIndex);
  std::uint32_t units = 0;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    if (sets[set].size() < 2) continue;
    const std::uint32_t parts = sets[set].size() >= 4 ? 2 : 1;
    for (std::uint32_t k = 0; k < sets[set].size(); ++k) foldOfAssay[sets[set][k]] = (units + k % parts) % mostFolds;
    units += parts;
  }
  return foldOfAssay;
}

}  // namespace

void CalibrationOptions::validate() const {
  requireOption(normalizerCount >= 1, "normalizer_count", "must be at least 1.");
}

Calibration calibrate(const Areas& areas, const SamplePlan& plan, Method method, const CalibrationOptions& options) {
  options.validate();
  checkMethodFits(areas, method);
  Calibration result{{"the panel from this data", options.rule,
                      chooseTransitions(areas, plan.isClinical, options.rule, AnalyteLevel::Protein)},
                     {}};
  Panel& panel = result.panel;
  if (panel.rows.empty()) throw IncompatibleInput("No protein has a light signal in the clinical samples.");
  const std::vector<std::string> lots = Levels::of(plan.lots).names;
  if (lots.size() > 1 && usesRatios(method)) {
    throw IncompatibleInput("The samples have different lots of standards (" + listed(lots) +
                            "), which are unknown without a panel. Calibrate a panel on one "
                            "lot, and then add the others to it with InteQuanCalibrator -panel.");
  }
  if (lots.size() == 1) panel.referenceLot = lots.front();
  if (!usesNormalizers(method)) return result;

  chooseNormalizers(areas, plan, method, options, result);
  if (usesRatios(method)) panel.ratioLimits = limitsFrom(quantify(areas, panel, plan.names, {}, {Method::InteQuan}));
  if (!areas.hasOnlyRatios) panel.areaLimits = limitsFrom(quantify(areas, panel, plan.names, {}, {Method::Epn}));
  return result;
}

Panel precursorPanel(const Areas& areas, const SamplePlan& plan, TransitionRule rule) {
  return {"the panel from this data", rule, chooseTransitions(areas, plan.isClinical, rule, AnalyteLevel::Precursor)};
}

Gain crossValidate(const Areas& areas, const SamplePlan& plan, Method method, const CalibrationOptions& options) {
  const std::vector<std::uint32_t> foldOfAssay = replicateFolds(plan);
  const Buckets folds = setsOf(foldOfAssay);
  std::map<std::string, std::pair<PooledScatter, PooledScatter>> scatterOfTarget;
  for (std::size_t fold = 0; fold < folds.size(); ++fold) {
    const std::vector<AssayIndex> heldOut(folds[fold].begin(), folds[fold].end());
    std::vector<AssayIndex> training = indices(plan.names.size());
    std::erase_if(training, [&](AssayIndex a) { return std::ranges::binary_search(heldOut, a); });
    if (std::ranges::none_of(training, [&](AssayIndex a) { return plan.isClinical[a]; })) continue;
    const Panel panel = calibrate(areas.subset(training), plan.subset(training), method, options).panel;

    const SamplePlan tested = plan.subset(heldOut);
    const Quantification result = quantify(areas.subset(heldOut), panel, tested.names, {}, {method});
    const Eigen::RowVectorXd factors =
        naturalLogs(Eigen::Map<const AbundanceMatrix>(result.factors.data(), 1, std::ssize(result.factors)));
    const AbundanceMatrix logs = naturalLogs(result.proteins.values);
    const Buckets sets = setsOf(tested.replicateSet);
    for (std::size_t p = 0; p < result.isNormalizer.size(); ++p) {
      if (result.isNormalizer[p]) continue;
      auto& [without, with] = scatterOfTarget[result.proteins.proteins[p]];
      without.add(logs.row(p) + factors, sets);
      with.add(logs.row(p), sets);
    }
  }
  std::vector<double> without;
  std::vector<double> with;
  for (const auto& [protein, scatter] : scatterOfTarget) {
    without.push_back(scatter.first.sd());
    with.push_back(scatter.second.sd());
  }
  return {stats::median(without), stats::median(with)};
}

}  // namespace preciquant::intequan
