#include "Cohort.h"

#include <map>
#include <set>

#include "Covariates.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/core/model/Samples.h"
#include "preciquant/core/stats/LinearModels.h"

namespace preciquant::inference {
namespace {

/// Case and control, in that order.
std::pair<std::string, std::string> chooseLevels(const std::vector<std::string>& levels,
                                                 const AssociationOptions& options) {
  for (const auto& [option, level] : {std::pair{"case", options.caseLevel}, {"control", options.controlLevel}}) {
    requireOption(level.empty() || std::ranges::count(levels, level) > 0, option,
                  "must be a value of " + inQuotes(options.outcome) + ": " + listed(levels) + ".");
  }
  if (!options.caseLevel.empty() && !options.controlLevel.empty()) {
    requireOption(options.caseLevel != options.controlLevel, "case", "must differ from -control.");
    return {options.caseLevel, options.controlLevel};
  }
  if (levels.size() != 2) {
    throw IncompatibleInput("The outcome " + inQuotes(options.outcome) + " is not numeric, and has the values " +
                            listed(levels) + ". Choose two with -case and -control.");
  }

  const bool isNamed = !options.caseLevel.empty() || !options.controlLevel.empty();
  const bool secondIsControl = isNamed ? options.controlLevel == levels[1] || options.caseLevel == levels[0]
                                       : namesAControl(levels[1]) && !namesAControl(levels[0]);
  return secondIsControl ? std::pair(levels[0], levels[1]) : std::pair(levels[1], levels[0]);
}

/// Returns how many assays are no samples.
std::size_t readOutcome(const AssayTable& assays, const AssociationOptions& options, Cohort& cohort, Summary& summary) {
  std::vector<std::string> values = assays.values(options.outcome);
  const std::vector<ChannelRole> roles = channelRoles(assays);
  for (std::size_t a = 0; a < values.size(); ++a) {
    if (roles[a] != ChannelRole::Sample) values[a].clear();
  }
  const std::size_t noSamples = roles.size() - std::ranges::count(roles, ChannelRole::Sample);
  summary.dropped("reference, empty or excluded channels", noSamples);
  cohort.hasTwoLevels = !allAreNumbers(values) || !options.caseLevel.empty() || !options.controlLevel.empty();
  cohort.estimateMeaning = options.outcome + " per log2 abundance";
  std::vector<std::string> levels = Levels::of(values).names;
  std::ranges::sort(levels, naturalLess);
  if (levels.size() < 2)
    throw IncompatibleInput("The outcome " + inQuotes(options.outcome) + " has fewer than two different values.");
  if (cohort.hasTwoLevels) {
    const auto chosen = chooseLevels(levels, options);
    std::tie(cohort.caseLevel, cohort.controlLevel) = chosen;
    cohort.estimateMeaning = "log2 of " + chosen.first + " over " + chosen.second;
    for (std::string& value : values) {
      const bool isChosen = value == chosen.first || value == chosen.second;
      value = isChosen ? std::to_string(static_cast<int>(value == chosen.first)) : "";
    }
  }
  for (const std::string& value : values) cohort.outcomeOfAssay.push_back(parseDouble(value).value_or(missing));
  return noSamples;
}

[[noreturn]] void refuseConfounded(const std::string& outcome, const std::string& grouping) {
  throw IncompatibleInput(
      inQuotes(outcome) + " is confounded with " + grouping +
      ": it is the same for all samples of each plex or batch. A difference between outcomes then cannot be told from "
      "a difference between plexes, and no analysis can mend that. Each plex needs samples of different outcomes.");
}

Levels outcomeLevels(const std::vector<double>& outcomes) {
  std::vector<std::string> texts;
  for (const double outcome : outcomes) texts.push_back(isMissing(outcome) ? "" : formatNumber(outcome));
  return Levels::of(texts);
}

void checkNotConfounded(Cohort& cohort, const AssociationOptions& options, Summary& summary) {
  std::map<std::uint32_t, std::multiset<double>> outcomesOfBatch;
  for (std::size_t s = 0; s < cohort.outcome.size(); ++s)
    outcomesOfBatch[cohort.measurements[s].front().batch].insert(cohort.outcome[s]);
  summary.read("independent samples", cohort.outcome.size());
  if (outcomesOfBatch.size() == cohort.outcome.size()) {
    summary.result("batches", "none has two samples, so this is ordinary regression");
    for (auto& ofSample : cohort.measurements) {
      for (Cohort::Measurement& measurement : ofSample) measurement.batch = 0;
    }
    return;
  }
  summary.read("batches", outcomesOfBatch.size());
  if (std::ranges::any_of(outcomesOfBatch,
                          [](const auto& batch) { return *batch.second.begin() != *batch.second.rbegin(); }))
    return;
  refuseConfounded(options.outcome, inQuotes(options.batch));
}

}  // namespace

Cohort buildCohort(const AssayTable& assays, const AssociationOptions& options, Summary& summary) {
  Cohort cohort;
  const std::size_t noSamples = readOutcome(assays, options, cohort, summary);
  const Levels batches = assays.levels(options.batch);
  const Samples structure = Samples::of(assays, {options.subject, {options.batch}}, summary);
  const Levels& subjects = structure.subjects;
  const Levels outcomes = outcomeLevels(cohort.outcomeOfAssay);
  if (structure.hasPlexes && isNested(structure.plexes, outcomes))
    refuseConfounded(options.outcome, "the plex ('Fraction_Group')");
  std::vector<bool> hasOutcome;
  for (const std::uint32_t outcome : outcomes.ofAssay) hasOutcome.push_back(outcome != noIndex);
  Eigen::MatrixXd covariates = covariateColumns(assays, options.covariates, hasOutcome, summary);
  const bool withinPlexes = isNested(batches, structure.plexes);
  cohort.batchesNeedCentring =
      !structure.hasPlexes || !withinPlexes || !isNested(assays.levels("Fraction_Group"), batches);
  const Levels units = independentUnits(structure, outcomes, covariates);
  if (structure.hasPlexes && !withinPlexes) appendIndicators(structure.plexes, covariates);

  std::map<std::uint32_t, std::uint32_t> sampleOfKey;
  std::vector<std::uint32_t> sampleOfAssay(assays.size(), noIndex);
  std::vector<AssayIndex> firstAssays;
  std::set<std::uint32_t> subjectsSeen;
  for (AssayIndex a = 0; a < assays.size(); ++a) {
    if (batches.ofAssay[a] == noIndex || covariates.row(a).hasNaN()) cohort.outcomeOfAssay[a] = missing;
    if (isMissing(cohort.outcomeOfAssay[a])) continue;
    subjectsSeen.insert(subjects.ofAssay[a]);
    sampleOfAssay[a] = sampleOfKey.try_emplace(units.ofAssay[a], firstAssays.size()).first->second;
    if (sampleOfAssay[a] < firstAssays.size()) continue;
    firstAssays.push_back(a);
    cohort.outcome.push_back(cohort.outcomeOfAssay[a]);
  }
  const std::size_t unusable = std::ranges::count(sampleOfAssay, noIndex);
  summary.dropped("assays with no outcome, batch or covariate to test", unusable - noSamples);
  summary.changed("technical replicates and repeat injections (not counted as samples)",
                  assays.size() - unusable - firstAssays.size());
  if (firstAssays.empty())
    throw IncompatibleInput("No sample has its outcome, batch and covariates in " + assays.source + ".");
  if (subjectsSeen.size() < firstAssays.size() && !(isNested(subjects, batches) && isNested(batches, subjects))) {
    summary.warn(
        "Some subjects or replicate numbers have several samples. These count as independent samples. For a paired "
        "analysis, name the subject's column with -batch.");
  }
  cohort.covariates = covariates(firstAssays, Eigen::all);

  const std::vector<std::uint32_t> merged = mergeRepeats(batches, sampleOfAssay).ofAssay;
  cohort.measurements.resize(firstAssays.size());
  for (AssayIndex a = 0; a < assays.size(); ++a) {
    if (sampleOfAssay[a] == noIndex) continue;
    auto& own = cohort.measurements[sampleOfAssay[a]];
    auto found = std::ranges::find(own, merged[a], &Cohort::Measurement::batch);
    if (found == own.end()) found = own.insert(own.end(), {merged[a], {}});
    found->assays.push_back(a);
    if (found != own.begin())
      summary.dropped("assays of a sample in a further batch (used only where the first has no value)", 1);
  }
  checkNotConfounded(cohort, options, summary);
  return cohort;
}

}  // namespace preciquant::inference
