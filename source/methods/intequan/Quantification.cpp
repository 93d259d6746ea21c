#include "preciquant/methods/intequan/Quantification.h"

#include <map>
#include <set>

#include "Measure.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::intequan {
namespace {

/// Each assay's position among the panel's further lots, or `noIndex` for its reference lot.
std::vector<std::uint32_t> lotIndices(const Panel& panel, const std::vector<std::string>& assays,
                                      const std::vector<std::string>& lots) {
  if (lots.empty() && !panel.lots.empty()) {
    throw IncompatibleInput(panel.source +
                            " has several lots of standards, but the design does not say which each sample has. Add a "
                            "column 'Lot', or name one with -lot.");
  }
  std::vector<std::uint32_t> found(assays.size(), noIndex);
  for (std::size_t a = 0; a < lots.size(); ++a) {
    if (lots[a] == panel.referenceLot && !lots[a].empty()) continue;
    found[a] = toIndex(std::ranges::find(panel.lots, lots[a]) - panel.lots.begin());
    if (found[a] < panel.lots.size()) continue;
    std::vector<std::string> known = panel.lots;
    if (!panel.referenceLot.empty()) known.insert(known.begin(), panel.referenceLot);
    throw IncompatibleInput(
        "Sample " + inQuotes(assays[a]) + " has the unknown lot " + inQuotes(lots[a]) + ". The lots of " +
        panel.source + " are: " + listed(known) +
        ". InteQuanCalibrator adds a new lot to a panel, and the setting 'reference_lot' names its first.");
  }
  return found;
}

constexpr double standardLimit = 2;     // log2
constexpr double ionRatioLimit = 0.75;  // log2

class Quantifier {
 public:
  Quantifier(const Areas& areas, const Panel& panel, const QuantificationOptions& options)
      : areas_(areas),
        panel_(panel),
        options_(options),
        ofRatios_(usesRatios(options.method)),
        measurer_(areas, panel, ofRatios_) {
    Dictionary precursors;
    for (const Transition& transition : areas.transitions)
      precursorOf_.push_back(precursors.add(transition.precursor()).index);
    transitionsOfPrecursor_ = Buckets(precursors.size(), precursorOf_);
    for (const Analyte& protein : measurer_.proteins()) {
      std::vector<std::uint32_t>& checked = checkedOfProtein_.emplace_back();
      for (const std::uint32_t row : protein.rows) {
        const std::uint32_t t = measurer_.transitionOf(row);
        if (t != noIndex &&
            std::ranges::none_of(checked, [&](std::uint32_t other) { return precursorOf_[other] == precursorOf_[t]; }))
          checked.push_back(t);
      }
    }
  }

  Quantification run(const std::vector<std::string>& assays, const std::vector<std::string>& lots) {
    describeProteins();
    result_.proteins.assays = assays;
    result_.lotFactors = AbundanceMatrix::Ones(areas_.light.rows(), areas_.light.cols());
    if (ofRatios_) setLotFactors(lotIndices(panel_, assays, lots));
    if (ofRatios_ && lots.empty() && !panel_.referenceLot.empty()) {
      result_.summary.warn("No design names the samples' lot of standards, so all are taken to have the panel's lot " +
                           inQuotes(panel_.referenceLot) + ". Add a column 'Lot', or name one with -lot.");
    }
    result_.proteins.values = measurer_.measure(measurer_.proteins(), result_.lotFactors);
    result_.factors.assign(assays.size(), 1);
    result_.spreads.assign(assays.size(), missing);
    flagsOfAssay_.resize(assays.size());
    constexpr std::size_t assaysPerTask = 64;
    parallelBlocks(assays.size(), assaysPerTask, [&](std::size_t begin, std::size_t end) {
      for (AssayIndex a = toIndex(begin); a < end; ++a) normalize(a);
    });
    for (std::vector<Flag>& own : flagsOfAssay_) std::ranges::move(own, std::back_inserter(result_.flags));
    std::map<std::string_view, std::size_t> counts;
    for (const Flag& flag : result_.flags) ++counts[flag.name];
    for (const auto& [name, count] : counts)
      result_.summary.result("flagged as " + std::string(name), std::to_string(count));
    warnOfFlags();
    return std::move(result_);
  }

 private:
  /// The transitions of this one's precursor, with itself.
  [[nodiscard]] std::span<const std::uint32_t> familyOf(std::uint32_t transition) const {
    return transitionsOfPrecursor_[precursorOf_[transition]];
  }

  void normalize(AssayIndex assay) {
    if (usesNormalizers(options_.method)) findFactor(assay);
    const double standards = checkStandards(assay);
    for (std::uint32_t p = 0; p < measurer_.proteins().size(); ++p) checkValue(assay, p, standards);
    result_.proteins.values.col(assay) /= result_.factors[assay];
  }

  void describeProteins() {
    std::vector<std::string> absent;
    std::set<std::string> measured;
    for (const Analyte& protein : measurer_.proteins()) {
      const PanelRow& lead = panel_.rows[protein.rows.front()];
      std::set<std::string> peptides;
      for (const std::uint32_t row : protein.rows) {
        if (measurer_.transitionOf(row) == noIndex) continue;
        peptides.insert(areas_.transitions[measurer_.transitionOf(row)].peptide);
        measured.insert(areas_.transitions[measurer_.transitionOf(row)].protein);
      }
      result_.proteins.proteins.push_back(protein.name);
      result_.proteins.peptideCounts.push_back(static_cast<int>(peptides.size()));
      result_.isNormalizer.push_back(lead.isNormalizer);
      if (peptides.empty()) absent.push_back(protein.name);
      if (!lead.isNormalizer || !usesNormalizers(options_.method)) continue;
      const std::string who = "The normaliser " + inQuotes(protein.name) + " of " + panel_.source;
      if (peptides.empty())
        throw IncompatibleInput(who + " is absent from the data: there is no transition " + inQuotes(lead.transition) +
                                ".");
      if (isMissing(measurer_.constantOf(protein)))
        throw IncompatibleInput(who + " has no " + (ofRatios_ ? "intequan_constant." : "epn_constant."));
    }
    if (usesNormalizers(options_.method) && std::ranges::count(result_.isNormalizer, true) == 0)
      throw IncompatibleInput(panel_.source + " has no normalisers.");
    if (!absent.empty())
      result_.summary.warn("The data lacks the transitions of these proteins of the panel: " + listed(absent) + ".");
    const std::size_t inPanel = measured.size();
    for (const Transition& transition : areas_.transitions) {
      if (!transition.protein.empty()) measured.insert(transition.protein);
    }
    result_.summary.dropped("proteins that are not in the panel or have no values", measured.size() - inPanel);
  }

  /// A lot's factor belongs to the peptide, so transitions outside the panel take that of their peptide's first row.
  void setLotFactors(const std::vector<std::uint32_t>& lotOfAssay) {
    std::vector<const PanelRow*> rowOfTransition(areas_.transitions.size());
    for (std::uint32_t row = 0; row < panel_.rows.size(); ++row) {
      const std::uint32_t own = measurer_.transitionOf(row);
      if (own == noIndex) continue;
      for (const std::uint32_t t : familyOf(own)) {
        if (t == own || rowOfTransition[t] == nullptr) rowOfTransition[t] = &panel_.rows[row];
      }
    }
    for (std::size_t t = 0; t < rowOfTransition.size(); ++t) {
      for (std::size_t a = 0; a < lotOfAssay.size(); ++a) {
        if (lotOfAssay[a] != noIndex)
          result_.lotFactors(t, a) =
              rowOfTransition[t] == nullptr ? missing : rowOfTransition[t]->lotFactors[lotOfAssay[a]];
      }
    }
  }

  void findFactor(AssayIndex assay) {
    std::vector<double> relative;
    std::vector<double> logs;
    for (std::size_t p = 0; p < result_.isNormalizer.size(); ++p) {
      if (!result_.isNormalizer[p]) continue;
      relative.push_back(result_.proteins.values(p, assay) / measurer_.constantOf(measurer_.proteins()[p]));
      logs.push_back(std::log2(relative.back()));
    }
    const auto flag = [&](std::string_view name, std::string reason) {
      flagsOfAssay_[assay].push_back({assay, noIndex, name, std::move(reason)});
    };
    const std::size_t found = stats::countKnown(relative);
    const std::size_t needed = panel_.leastNormalizers > 0 ? panel_.leastNormalizers : (relative.size() + 1) / 2;
    if (found < needed) {
      result_.factors[assay] = missing;
      return flag("too_few_normalizers", std::to_string(found) + " of " + std::to_string(relative.size()) +
                                             " normalisers were measured, and " + std::to_string(needed) +
                                             " are needed. The sample has no values.");
    }
    const NormalizerLimits& limits = ofRatios_ ? panel_.ratioLimits : panel_.areaLimits;
    const double factor = stats::median(relative);
    const double spread = stats::standardDeviation(logs);
    result_.factors[assay] = factor;
    result_.spreads[assay] = spread;
    if (spread > limits.largestSpread) {
      flag("normalizers_disagree", "Their log2 SD is " + formatNumber(spread, 3) + ", and the limit " +
                                       formatNumber(limits.largestSpread, 3) + ".");
    }
    if (factor < limits.lowestFactor || factor > limits.highestFactor) {
      flag("factor_out_of_range", "The factor is " + formatNumber(factor, 3) + ", and the calibrated range " +
                                      formatNumber(limits.lowestFactor, 3) + " to " +
                                      formatNumber(limits.highestFactor, 3) + ".");
    }
  }

  [[nodiscard]] double patternDifference(std::uint32_t transition, AssayIndex assay) const {
    const auto isPaired = [&](std::uint32_t t) { return !isMissing(areas_.light(t, assay) + areas_.heavy(t, assay)); };
    double light = 0;
    double heavy = 0;
    for (const std::uint32_t t : familyOf(transition)) {
      if (!isPaired(t)) continue;
      light += areas_.light(t, assay);
      heavy += areas_.heavy(t, assay);
    }
    double difference = 0;
    for (const std::uint32_t t : familyOf(transition)) {
      if (isPaired(t)) difference += std::abs(areas_.light(t, assay) / light - areas_.heavy(t, assay) / heavy);
    }
    return difference / 2;
  }

  /// log2 of a transition's ratio over that of its precursor's others. A share of the area hardly moves when the
  /// strongest transition is disturbed.
  [[nodiscard]] double ionRatioOf(std::uint32_t transition, AssayIndex assay) const {
    constexpr double leastShare = 0.03;  // Weaker ones are mostly noise.
    double light = 0;
    double heavy = 0;
    for (const std::uint32_t t : familyOf(transition)) {
      if (t == transition || isMissing(areas_.light(t, assay) + areas_.heavy(t, assay))) continue;
      light += areas_.light(t, assay);
      heavy += areas_.heavy(t, assay);
    }
    const double own = areas_.heavy(transition, assay);
    return std::min(heavy, own) < leastShare * std::max(heavy, own)
               ? missing
               : std::log2(areas_.light(transition, assay) / own * heavy / light);
  }

  /// Returns how far the sample's standards typically are from their calibrated areas, in log2.
  double checkStandards(AssayIndex assay) {
    constexpr std::size_t enoughToShare = 3;
    std::vector<double> shifts;
    for (const Analyte& protein : measurer_.proteins())
      shifts.push_back(measurer_.standardShift(protein.rows.front(), assay, result_.lotFactors));
    if (stats::countKnown(shifts) < enoughToShare) return 0;
    const double typical = stats::median(shifts);
    if (std::abs(typical) > standardLimit + 1)
      flagsOfAssay_[assay].push_back(
          {assay, noIndex, "standards_out_of_range",
           "The standards have " + formatPercent(std::exp2(typical)) + " of their calibrated areas."});
    return typical;
  }

  void warnOfFlags() {
    std::set<AssayIndex> whole;
    std::set<AssayIndex> partly;
    for (const Flag& flag : result_.flags) {
      if (!flag.name.starts_with("missing_")) (flag.protein == noIndex ? whole : partly).insert(flag.assay);
    }
    const std::vector<std::string>& all = result_.proteins.assays;
    for (const auto& [flagged, what] : {std::pair{&whole, "the normalisation or the standards are doubtful"},
                                        {&partly, "some values are doubtful"}}) {
      std::vector<std::string> names;
      for (const AssayIndex a : *flagged) names.push_back(all[a]);
      if (names.empty()) continue;
      const bool isMost = 2 * names.size() > all.size() && all.size() > 2;
      result_.summary.warn(
          (isMost ? "Most samples are flagged, so the assay or the panel may not suit this cohort. In " : "In ") +
          std::to_string(names.size()) + " of " + std::to_string(all.size()) + " samples " + what + ": " +
          listed(names) + ". InteQuan's -out_qc has the reasons.");
    }
  }

  void checkValue(AssayIndex assay, std::uint32_t protein, double standards) {
    const auto flag = [&](std::string_view name, std::string reason) {
      flagsOfAssay_[assay].push_back({assay, protein, name, std::move(reason)});
    };
    const std::vector<std::uint32_t>& rows = measurer_.proteins()[protein].rows;
    const std::uint32_t lead = measurer_.transitionOf(rows.front());
    if (isMissing(result_.proteins.values(protein, assay))) {
      const std::string& name = panel_.rows[rows.front()].transition;
      if (lead != noIndex && ofRatios_ && isMissing(areas_.heavy(lead, assay)))
        return flag("missing_heavy", name + " has no heavy signal.");
      if (lead == noIndex || isMissing(areas_.light(lead, assay)))
        return flag("missing_light", name + " has no light signal.");
      return flag("missing_constant", "The panel lacks a constant or a lot factor for " + name + ".");
    }
    if (const double shift = measurer_.standardShift(rows.front(), assay, result_.lotFactors) - standards;
        std::abs(shift) > standardLimit) {
      flag("standard_out_of_range", "The standard of " + panel_.rows[rows.front()].transition + " has " +
                                        formatPercent(std::exp2(shift)) +
                                        " of its calibrated area, measured against the sample's other standards.");
    }
    for (const std::uint32_t t : checkedOfProtein_[protein]) {
      if (const double difference = patternDifference(t, assay); difference > options_.largestPatternDifference) {
        flag("patterns_differ", "The light and heavy transitions of " + areas_.transitions[t].precursor() +
                                    " differ by " + formatPercent(difference) + ".");
      } else if (const double ratio = ionRatioOf(t, assay);
                 std::abs(ratio) > ionRatioLimit && options_.largestPatternDifference < 1) {
        flag("patterns_differ", "The light/heavy ratio of " + areas_.transitions[t].key() + " is " +
                                    formatNumber(std::exp2(ratio), 3) + " times that of its other transitions.");
      }
    }
  }

  const Areas& areas_;
  const Panel& panel_;
  const QuantificationOptions& options_;
  bool ofRatios_;
  Measurer measurer_;
  std::vector<std::uint32_t> precursorOf_;
  Buckets transitionsOfPrecursor_;
  std::vector<std::vector<std::uint32_t>> checkedOfProtein_;  ///< The first transition of each of its precursors.
  std::vector<std::vector<Flag>> flagsOfAssay_;
  Quantification result_;
};

}  // namespace

void QuantificationOptions::validate() const {
  requireOption(largestPatternDifference >= 0, "max_pattern_difference", "must not be negative.");
}

void checkMethodFits(const Areas& areas, Method method) {
  if (usesRatios(method) && !areas.hasHeavy()) {
    throw IncompatibleInput(
        "The input has no heavy signals, which the methods intequan and sisquan need. For light-only data, use -method "
        "epn or raw.");
  }
  if (!usesRatios(method) && areas.hasOnlyRatios)
    throw IncompatibleInput("The input has only ratios, but the methods raw and epn need peak areas.");
}

Quantification quantify(const Areas& areas, const Panel& panel, const std::vector<std::string>& assays,
                        const std::vector<std::string>& lots, const QuantificationOptions& options) {
  options.validate();
  checkMethodFits(areas, options.method);
  return Quantifier(areas, panel, options).run(assays, lots);
}

PeptideMatrix quantifyPeptides(const Areas& areas, const Panel& panel, const Quantification& result, Method method) {
  const Measurer measurer(areas, panel, usesRatios(method));
  const std::vector<Analyte> precursors = measurer.precursors();
  PeptideMatrix peptides{{}, measurer.measure(precursors, result.lotFactors)};
  for (std::size_t a = 0; a < result.factors.size(); ++a) peptides.values.col(a) /= result.factors[a];
  for (const Analyte& precursor : precursors) {
    const std::string& protein = panel.rows[precursor.rows.front()].protein;
    const Transition& transition = areas.transitions[measurer.transitionOf(precursor.rows.front())];
    peptides.rows.push_back({transition.peptide, transition.charge, protein,
                             findProtein(result.proteins.proteins, protein), missing, transition.precursorMz});
  }
  return peptides;
}

void recordFactors(const Panel& panel, const Quantification& result, const std::vector<std::string>& lots,
                   Method method, ProcessingRecord& record) {
  if (usesNormalizers(method)) {
    record.factors.push_back({"normalizers", join(panel.normalizers(), " ")});
    for (std::size_t a = 0; a < result.factors.size(); ++a)
      record.factors.push_back({"factor of " + result.proteins.assays[a], formatNumber(result.factors[a])});
  }
  for (std::size_t lot = 0; lot < panel.lots.size() && usesRatios(method); ++lot) {
    if (std::ranges::count(lots, panel.lots[lot]) == 0) continue;
    for (const PanelRow& row : panel.rows)
      record.factors.push_back(
          {"factor of " + row.transition + " in lot " + panel.lots[lot], formatNumber(row.lotFactors[lot])});
  }
}

std::vector<double> normalizedAreas(const IonTable& table, const Layout& layout, const Areas& areas,
                                    const Quantification& result) {
  std::vector<double> intensity = table.measurements.intensity;
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    const std::uint32_t transition = areas.transitionOfIon[ion];
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      const ColumnIndex column = table.measurements.column[m];
      const AssayIndex assay = layout.assayOfColumn[column];
      if (areas.isLightColumn[column] && assay != noIndex)
        intensity[m] *= (transition == noIndex ? 1 : result.lotFactors(transition, assay)) / result.factors[assay];
    }
  }
  return intensity;
}

}  // namespace preciquant::intequan
