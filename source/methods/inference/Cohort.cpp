#include "Cohort.h"

#include <map>
#include <set>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/core/stats/LinearModels.h"

namespace preciquant::inference {
namespace {

bool isNumber(const std::string& value) { return std::isfinite(parseDouble(value).value_or(missing)); }
bool isText(const std::string& value) { return !value.empty() && !isNumber(value); }
bool allAreNumbers(const std::vector<std::string>& values) { return std::ranges::none_of(values, isText); }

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
    cohort.estimateMeaning = "log2 of " + chosen.first + " over " + chosen.second;
    for (std::string& value : values) {
      const bool isChosen = value == chosen.first || value == chosen.second;
      value = isChosen ? std::to_string(static_cast<int>(value == chosen.first)) : "";
    }
  }
  for (const std::string& value : values) cohort.outcomeOfAssay.push_back(parseDouble(value).value_or(missing));
  return noSamples;
}

/// One stray cell would turn a measured covariate into a factor that uses up the degrees of freedom.
void refuseStrayText(const AssayTable& assays, const std::string& name, const std::vector<std::string>& values,
                     const Levels& levels) {
  constexpr int mostNumberedLevels = 5;
  const auto numbers = std::ranges::count_if(levels.names, isNumber);
  if (numbers <= mostNumberedLevels) return;
  const auto stray = std::ranges::find_if(values, isText);
  throw IncompatibleInput(
      assays.source + ": the covariate " + inQuotes(name) + " has " + std::to_string(numbers) +
      " different numbers, but " + inQuotes(*stray) + " for sample " +
      inQuotes(assays.assays[stray - values.begin()].sample) +
      ". Write NA for a missing value. If the numbers are names of levels, put a letter before them.");
}

/// One column for a numeric covariate, and one for each level but the first of any other.
Eigen::MatrixXd covariateColumns(const AssayTable& assays, const std::vector<std::string>& names,
                                 const std::vector<double>& outcomes, Summary& summary) {
  Eigen::MatrixXd columns(assays.size(), 0);
  const auto addColumn = [&](const auto& valueOf) {
    columns.conservativeResize(Eigen::NoChange, columns.cols() + 1);
    for (Eigen::Index a = 0; a < columns.rows(); ++a) columns(a, columns.cols() - 1) = valueOf(a);
  };
  for (const std::string& name : names) {
    std::vector<std::string> values = assays.values(name);
    for (std::size_t a = 0; a < values.size(); ++a) {
      if (isMissing(outcomes[a])) values[a].clear();
    }
    if (allAreNumbers(values)) {
      summary.result("covariate " + name, "numeric");
      addColumn([&](Eigen::Index a) { return parseDouble(values[a]).value_or(missing); });
      continue;
    }
    const Levels levels = Levels::of(values);
    refuseStrayText(assays, name, values, levels);
    summary.result("covariate " + name, "a factor with the levels " + listed(levels.names));
    for (std::uint32_t level = 1; level < levels.names.size(); ++level) {
      addColumn([&](Eigen::Index a) {
        return levels.ofAssay[a] == noIndex ? missing : static_cast<double>(levels.ofAssay[a] == level);
      });
    }
  }
  return columns;
}

/// Batches of the same samples are repeat injections of one plex, and become one batch.
std::vector<std::uint32_t> mergeRepeatedBatches(const Levels& batches,
                                                const std::vector<std::uint32_t>& sampleOfAssay) {
  std::vector<std::set<std::uint32_t>> samplesOfBatch(batches.names.size());
  for (std::size_t a = 0; a < sampleOfAssay.size(); ++a) {
    if (sampleOfAssay[a] != noIndex) samplesOfBatch[batches.ofAssay[a]].insert(sampleOfAssay[a]);
  }
  std::map<std::set<std::uint32_t>, std::uint32_t> distinct;
  std::vector<std::uint32_t> merged;
  for (const auto& samples : samplesOfBatch)
    merged.push_back(distinct.try_emplace(samples, distinct.size()).first->second);
  return merged;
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
  throw IncompatibleInput(
      inQuotes(options.outcome) + " is confounded with " + inQuotes(options.batch) +
      ": it is the same for all samples of each plex or batch. A difference between outcomes then cannot be told from "
      "a difference between plexes, and no analysis can mend that. Each plex needs samples of different outcomes.");
}

}  // namespace

Cohort buildCohort(const AssayTable& assays, const AssociationOptions& options, Summary& summary) {
  Cohort cohort;
  const std::size_t noSamples = readOutcome(assays, options, cohort, summary);
  const Levels batches = assays.levels(options.batch);
  const Levels subjects = assays.subjects(options.subject);
  const Eigen::MatrixXd covariates = covariateColumns(assays, options.covariates, cohort.outcomeOfAssay, summary);

  std::map<std::pair<std::uint32_t, double>, std::uint32_t> sampleOfKey;
  std::vector<std::uint32_t> sampleOfAssay(assays.size(), noIndex);
  std::vector<AssayIndex> firstAssays;
  std::set<std::uint32_t> subjectsSeen;
  for (AssayIndex a = 0; a < assays.size(); ++a) {
    if (batches.ofAssay[a] == noIndex || covariates.row(a).hasNaN()) cohort.outcomeOfAssay[a] = missing;
    if (isMissing(cohort.outcomeOfAssay[a])) continue;
    subjectsSeen.insert(subjects.ofAssay[a]);
    sampleOfAssay[a] =
        sampleOfKey.try_emplace({subjects.ofAssay[a], cohort.outcomeOfAssay[a]}, firstAssays.size()).first->second;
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
  if (subjectsSeen.size() < firstAssays.size()) {
    summary.warn(
        "Some subjects have samples with different outcomes. These count as independent samples. For a paired "
        "analysis, name the subject's column with -batch.");
  }
  cohort.covariates = covariates(firstAssays, Eigen::all);

  const std::vector<std::uint32_t> merged = mergeRepeatedBatches(batches, sampleOfAssay);
  cohort.measurements.resize(firstAssays.size());
  for (AssayIndex a = 0; a < assays.size(); ++a) {
    if (sampleOfAssay[a] == noIndex) continue;
    auto& own = cohort.measurements[sampleOfAssay[a]];
    auto found = std::ranges::find(own, merged[batches.ofAssay[a]], &Cohort::Measurement::batch);
    if (found == own.end()) found = own.insert(own.end(), {merged[batches.ofAssay[a]], {}});
    found->assays.push_back(a);
    if (found != own.begin())
      summary.dropped("assays of a sample in a further batch (used only where the first has no value)", 1);
  }
  checkNotConfounded(cohort, options, summary);
  return cohort;
}

}  // namespace preciquant::inference
