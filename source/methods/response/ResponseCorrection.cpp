#include "preciquant/methods/response/ResponseCorrection.h"

#include "FractionSums.h"
#include "Reference.h"
#include "preciquant/core/base/DisjointSets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Reserve.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant::response {
namespace {

/// A shared peptide goes with its first protein: it changes as one of its proteins does, and is no independent witness.
std::vector<std::uint32_t> proteinsOfIons(const Identifications& identifications, const Annotation& annotation) {
  std::vector<std::uint32_t> ofPeptide = annotation.groups.groupOfPeptide;
  ofPeptide.resize(identifications.peptides.size(), noIndex);
  std::vector<std::uint32_t> groupOfProtein(identifications.proteins.size(), noIndex);
  for (std::size_t p = 0; p < ofPeptide.size(); ++p) {
    if (ofPeptide[p] == noIndex) continue;
    for (const ProteinIndex protein : identifications.peptides[p].proteins) groupOfProtein[protein] = ofPeptide[p];
  }
  const auto accession = [&](ProteinIndex p) -> const std::string& { return identifications.proteins[p].accession; };
  for (std::size_t p = 0; p < ofPeptide.size(); ++p) {
    if (ofPeptide[p] != noIndex || identifications.peptides[p].proteins.empty()) continue;
    const ProteinIndex first = std::ranges::min(identifications.peptides[p].proteins, {}, accession);
    ofPeptide[p] =
        groupOfProtein[first] != noIndex ? groupOfProtein[first] : toIndex(annotation.groups.names.size() + first);
  }
  std::vector<std::uint32_t> ofIon;
  for (const PeptideIndex peptide : annotation.peptideOfIon)
    ofIon.push_back(peptide == noIndex ? noIndex : ofPeptide[peptide]);
  return ofIon;
}

void checkInput(const IonTable& table, const CorrectionOptions& options) {
  requireLabelFree(table.columns, "The input");
  if (table.columns.size() < 2 && options.method != Method::None && options.reference == nullptr) {
    throw NothingToCompare(
        "The input has only one run, and a response is found by comparing runs. Give two runs or more, or a "
        "-reference, or use -method none.");
  }
  for (const std::string& name : options.referenceRuns) {
    requireOption(options.method == Method::Pairwise, "reference_run", "applies only to -method pairwise.");
    requireOption(std::ranges::find(table.columns, runStem(name), &Column::run) != table.columns.end(), "reference_run",
                  "names " + inQuotes(name) + ", which is not a run of the input.");
  }
}

/// Warns if the runs fall into sets that share no ion, since nothing then puts the sets on one scale.
void checkConnected(const Fraction& fraction, Summary& summary) {
  DisjointSets sets(fraction.runs.size());
  // By any run of the set. Most ions then name the same one, and need no union.
  std::vector<std::uint32_t> setOfIon(fraction.ions.size(), noIndex);
  std::vector<std::uint32_t> fitted;
  for (std::uint32_t r = 0; r < fraction.runs.size(); ++r) {
    if (fraction.runs[r].model.fit == RunResponse::Fit::Unchanged) continue;
    fitted.push_back(r);
    std::uint32_t joined = r;
    for (const IonIndex ion : fraction.runs[r].ion) {
      if (fraction.informative[ion] == 0) continue;
      if (setOfIon[ion] == noIndex) setOfIon[ion] = joined;
      if (setOfIon[ion] == joined) continue;
      joined = setOfIon[ion];
      sets.unite(r, joined);
    }
  }
  std::vector<std::string> apart;
  for (const std::uint32_t r : fitted) {
    if (sets.find(r) != sets.find(fitted.front()))
      apart.push_back(fraction.table->columns[fraction.runs[r].column].run);
  }
  if (apart.empty()) return;
  summary.warn("These runs share no ion with the others, and are not on their scale: " + listed(apart) +
               ". If they are another fraction, say so in the design.");
}

void warnIfTimesLookLikeMinutes(const std::vector<double>& times, Summary& summary) {
  constexpr double shortestGradient = 250;
  if (std::ranges::any_of(times, [](double rt) { return rt > shortestGradient; })) return;
  summary.warn(
      "No retention time is over 250 seconds. If the times are minutes, convert them: the widths of the fit are in "
      "seconds.");
}

void reportFallbacks(const IonTable& table, const CorrectionOptions& options, CorrectionResult& result) {
  std::vector<std::string> unchanged;
  std::vector<std::string> scaled;
  std::size_t corrected = 0;
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    const RunResponse& run = result.runs[c];
    if (run.isReference) continue;
    if (run.fit == RunResponse::Fit::Unchanged) {
      unchanged.push_back(table.columns[c].run);
      continue;
    }
    ++corrected;
    if (run.fit == RunResponse::Fit::ScaledOnly && options.method != Method::Median)
      scaled.push_back(table.columns[c].run);
  }
  if (corrected == 0) {
    throw NothingToCompare(
        "Too few shared ions: no run has three ions in common with another run of its fraction. Check that the "
        "features are linked or identified, that the design's fractions are right, and that -exclude_from_fit leaves "
        "some ions.");
  }
  result.summary.changed("runs corrected", corrected);
  if (!unchanged.empty()) {
    result.summary.warn(
        "These runs share fewer than 3 ions with the rest of their fraction, and are left uncorrected: " +
        listed(unchanged) + ".");
  }
  if (options.method != Method::Median && std::ranges::all_of(table.measurements.rt, isMissing)) {
    result.summary.warn("The input has no retention times, so drift over time is not corrected." +
                        std::string(options.method == Method::Joint ? " The other terms are fitted." : ""));
    if (options.method == Method::Pairwise) return;
  } else if (options.method != Method::Median) {
    warnIfTimesLookLikeMinutes(table.measurements.rt, result.summary);
  }
  if (!scaled.empty()) {
    result.summary.warn(
        "These runs share fewer than " + std::to_string(options.leastSharedIons) +
        (options.reference != nullptr ? " ions with the reference" : " ions with the rest of their fraction") +
        ", and are only scaled: " + listed(scaled) + ".");
  }
}

std::vector<Fraction> fitToReference(const IonTable& table, const Layout& layout, const IonRoles& roles,
                                     const CorrectionOptions& options, const Progress& progress, Summary& summary) {
  const auto& entries = options.reference->entries;
  if (layout.assays.source.empty() &&
      std::ranges::any_of(entries, [&](const auto& ion) { return ion.fraction != entries.front().fraction; }))
    throw IncompatibleInput("The reference has several fractions. Give a -design that says which each run is.");
  std::vector<std::vector<ColumnIndex>> singles;
  for (ColumnIndex c = 0; c < table.columns.size(); ++c) singles.push_back({c});
  std::vector<Fraction> runs = splitIntoFractions(table, singles, roles);
  const ReferenceIndex index(*options.reference);
  parallelFor(
      runs.size(), [&](std::size_t c) { index.correct(runs[c], layout.fractionOfColumn[c], roles, options); },
      progress);
  constexpr double largestMisfit = 3;
  std::size_t fewest = table.ions.size();
  std::vector<std::string> unlike;
  for (std::size_t c = 0; c < runs.size(); ++c) {
    const RunResponse& model = runs[c].runs.front().model;
    fewest = std::min(fewest, model.sharedIons);
    if (model.misfit > largestMisfit) unlike.push_back(table.columns[c].run);
  }
  summary.result("fewest ions that a run shares with the reference", std::to_string(fewest));
  if (!unlike.empty())
    summary.warn("These runs scatter about the reference over 3 times as much as its own runs did: " + listed(unlike) +
                 ".");
  return runs;
}

std::vector<Fraction> fitToEachOther(const IonTable& table, const Layout& layout, const IonRoles& roles,
                                     const CorrectionOptions& options, const Progress& progress,
                                     CorrectionResult& result) {
  if (options.method == Method::None) return {};
  std::vector<Fraction> fractions = splitIntoFractions(table, layout.fractions(), roles);
  for (Fraction& fraction : fractions) {
    for (RunData& run : fraction.runs) run.model.fit = affordableFit(run.model.sharedIons, options);
    checkConnected(fraction, result.summary);
    if (options.method == Method::Pairwise) correctPairwise(fraction, options, result.summary);
  }
  const FractionSums sums(fractions, layout);
  if (options.method != Method::Pairwise) scaleByMedians(fractions, sums);
  if (options.method == Method::Joint) correctJointly(fractions, sums, options, progress);
  for (Fraction& fraction : fractions) {
    if (options.method == Method::Joint && options.makesReference)
      addToReference(fraction, layout.fractionOfColumn[fraction.runs.front().column], result.reference);
    for (RunData& run : fraction.runs) run.releaseWorkspace();
  }
  return fractions;
}

}  // namespace

void CorrectionOptions::validate() const {
  requireOption(reference == nullptr || method == Method::Joint, "reference", "applies only to -method joint.");
  requireOption(window > 0, "window", "must be positive.");
  requireOption(leastPerWindow >= 1, "min_window_ions", "must be at least 1.");
  requireOption(leastSharedIons >= 3, "min_shared_ions", "must be at least 3.");
}

std::string_view nameOf(Axis axis) {
  constexpr PerAxis<std::string_view> names{{"rt", "mz", "charge", "level"}};
  return names[axis];
}

std::vector<Axis> axesNamed(const std::vector<std::string>& names) {
  requireOption(!names.empty(), "terms", "is empty. Give some of rt, mz, charge and level, or none.");
  std::vector<Axis> axes;
  for (const std::string& name : names) {
    const auto* found = std::ranges::find(allAxes, lowerCase(name), nameOf);
    if (found != allAxes.end()) axes.push_back(*found);
    requireOption(found != allAxes.end() || (names.size() == 1 && lowerCase(name) == "none"), "terms",
                  "takes some of rt, mz, charge and level, or none alone, and not " + inQuotes(name) + ".");
  }
  return axes;
}

IonRoles assignRoles(const IonTable& table, const Annotation& annotation, const std::vector<bool>& excludedProteins,
                     Summary& summary) {
  const Identifications& identifications = table.identifications;
  std::vector<bool> labile;
  std::vector<bool> named;
  for (const Peptide& peptide : identifications.peptides) {
    labile.push_back(isOxidisedOrDeamidated(peptide.sequence));
    named.push_back(!excludedProteins.empty() &&
                    std::ranges::any_of(peptide.proteins, [&](ProteinIndex p) { return excludedProteins[p]; }));
  }

  IonRoles roles{std::vector<bool>(table.ions.size()), annotation.peptideOfIon,
                 proteinsOfIons(identifications, annotation)};
  // Rejected hits count too: a doubtful spike-in is better left out than fitted.
  const auto exclude = [&](const std::vector<bool>& peptides) {
    std::size_t count = 0;
    for (const Psm& psm : identifications.psms) {
      if (psm.owner == noIndex || psm.peptide == noIndex || !peptides[psm.peptide] || roles.excluded[psm.owner])
        continue;
      roles.excluded[psm.owner] = true;
      ++count;
    }
    return count;
  };
  summary.dropped("ions of excluded proteins (from the fit only)", exclude(named));
  summary.dropped("oxidised or deamidated ions (from the fit only)", exclude(labile));
  return roles;
}

CorrectionResult correctResponse(const IonTable& table, const Layout& layout, const IonRoles& roles,
                                 const CorrectionOptions& options, const Progress& progress) {
  options.validate();
  checkInput(table, options);
  CorrectionResult result{{}, std::vector<RunResponse>(table.columns.size()), {}};
  std::vector<Fraction> fractions = options.reference != nullptr
                                        ? fitToReference(table, layout, roles, options, progress, result.summary)
                                        : fitToEachOther(table, layout, roles, options, progress, result);
  reserveLarge(result.intensity, table.measurements.size());
  claimPages(result.intensity.data(), table.measurements.size() * sizeof(double));
  result.intensity = table.measurements.intensity;
  for (Fraction& fraction : fractions) {
    fraction.forEachMeasurement([&](const RunData& run, std::size_t k) {
      result.intensity[run.measurement[k]] *= std::exp2(-run.response[k]);
    });
    for (RunData& run : fraction.runs) result.runs[run.column] = std::move(run.model);
  }
  if (options.method != Method::None) reportFallbacks(table, options, result);
  return result;
}

void recordScales(const std::vector<Column>& columns, const CorrectionResult& result, ProcessingRecord& record) {
  for (std::size_t c = 0; c < columns.size(); ++c) {
    record.factors.push_back({"log2 scale of " + columns[c].run, formatNumber(result.runs[c].scale)});
  }
}

}  // namespace preciquant::response
