#include "Contrasts.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/core/model/Samples.h"

namespace preciquant::inference {
namespace {

constexpr std::size_t mostForAllPairs = 12;

/// In the natural order of their names, so that the order of the design's rows does not matter.
Levels sortedLevels(const std::vector<std::string>& values) {
  Levels levels{Levels::of(values).names, {}};
  std::ranges::sort(levels.names, naturalLess);
  for (const std::string& value : values)
    levels.ofAssay.push_back(
        value.empty() ? noIndex
                      : toIndex(std::ranges::lower_bound(levels.names, value, naturalLess) - levels.names.begin()));
  return levels;
}

Levels levelsOfSamples(const AssayTable& assays, const std::string& factor, const ComparisonOptions& options,
                       Summary& summary) {
  std::vector<std::string> values = assays.values(factor);
  const std::vector<ChannelRole> roles = channelRoles(assays);
  const auto isAskedFor = [&](const std::string& level) {
    return level == options.caseLevel || level == options.controlLevel ||
           std::ranges::any_of(options.contrasts, [&](const std::string& text) { return contains(text, level); });
  };
  for (std::size_t a = 0; a < values.size(); ++a) {
    if (roles[a] == ChannelRole::Sample && (!namesNoSample(values[a]) || isAskedFor(values[a]))) continue;
    summary.dropped("references, blanks, quality controls and excluded assays", 1);
    values[a].clear();
  }
  Levels levels = sortedLevels(values);
  if (levels.names.size() < 2)
    throw IncompatibleInput("There is nothing to compare: the samples have fewer than two values of " +
                            inQuotes(factor) + " in " + assays.source + ".");
  return levels;
}

std::uint32_t levelNamed(const Levels& levels, std::string_view name) {
  auto found = std::ranges::find(levels.names, name);
  if (found == levels.names.end() && std::ranges::count(levels.names, lowerCase(name), lowerCase) == 1)
    found = std::ranges::find(levels.names, lowerCase(name), lowerCase);
  return found == levels.names.end() ? noIndex : toIndex(found - levels.names.begin());
}

std::uint32_t requireLevel(const Question& question, const std::string& name, const std::string& option) {
  const std::uint32_t level = levelNamed(question.conditions, name);
  requireOption(level != noIndex, option,
                "must be a value of " + inQuotes(question.factor) + ": " + listed(question.conditions.names) + ".");
  return level;
}

/// `noIndex` unless exactly one level has the name of a control.
std::uint32_t soleControl(const Levels& levels) {
  if (std::ranges::count_if(levels.names, namesAControl) != 1) return noIndex;
  return toIndex(std::ranges::find_if(levels.names, namesAControl) - levels.names.begin());
}

Contrast between(const Levels& levels, std::uint32_t ofCase, std::uint32_t ofControl) {
  Contrast contrast{levels.names[ofCase] + " vs " + levels.names[ofControl], levels.names[ofCase],
                    levels.names[ofControl], Eigen::MatrixXd::Zero(1, std::ssize(levels.names))};
  contrast.weights(0, ofCase) = 1;
  contrast.weights(0, ofControl) = -1;
  return contrast;
}

/// Names may hold the separator themselves, so every place is tried.
Contrast parseContrast(const Levels& levels, std::string_view text) {
  for (const std::string_view separator : {" vs ", "_vs_", "-", "/"}) {
    std::vector<Contrast> readings;
    for (std::size_t at = text.find(separator); at != std::string_view::npos; at = text.find(separator, at + 1)) {
      const std::uint32_t ofCase = levelNamed(levels, trimmed(text.substr(0, at)));
      const std::uint32_t ofControl = levelNamed(levels, trimmed(text.substr(at + separator.size())));
      if (ofCase != noIndex && ofControl != noIndex && ofCase != ofControl)
        readings.push_back(between(levels, ofCase, ofControl));
    }
    if (readings.size() == 1) return readings.front();
  }
  throw InvalidOption("contrasts",
                      "has " + inQuotes(text) + ". Write 'CASE vs CONTROL' with two of: " + listed(levels.names) + ".");
}

Contrast allLevels(const Question& question) {
  const auto count = std::ssize(question.conditions.names);
  Contrast contrast{"any " + question.factor, "", "", Eigen::MatrixXd(count - 1, count)};
  contrast.weights << -Eigen::VectorXd::Ones(count - 1), Eigen::MatrixXd::Identity(count - 1, count - 1);
  return contrast;
}

void addPairs(const ComparisonOptions& options, Question& question) {
  const Levels& levels = question.conditions;
  const std::uint32_t ofCase = options.caseLevel.empty() ? noIndex : requireLevel(question, options.caseLevel, "case");
  std::uint32_t control =
      options.controlLevel.empty() ? soleControl(levels) : requireLevel(question, options.controlLevel, "control");
  if (control != noIndex && control == ofCase) {
    requireOption(options.controlLevel.empty(), "case", "must differ from -control.");
    control = noIndex;
  }
  if (ofCase == noIndex && control == noIndex && levels.names.size() > mostForAllPairs) {
    throw IncompatibleInput(
        inQuotes(question.factor) + " has " + std::to_string(levels.names.size()) +
        " values and no control. Give -control, -contrasts or -f_test. For a numeric outcome, use ProteinAssociator.");
  }
  for (std::uint32_t b = 0; b < levels.names.size(); ++b) {
    for (std::uint32_t a = 0; a < levels.names.size(); ++a) {
      const bool isWanted = (ofCase == noIndex || a == ofCase) && (control == noIndex || b == control);
      const bool isFreePair = ofCase == noIndex && control == noIndex;
      if (isWanted && (isFreePair ? a > b : a != b)) question.contrasts.push_back(between(levels, a, b));
    }
  }
}

/// For each other level of both factors: how its change against the first factor's control differs by the second.
Question interactionOf(const AssayTable& assays, const ComparisonOptions& options, Summary& summary) {
  const Levels first = levelsOfSamples(assays, options.interaction[0], options, summary);
  Summary counted;
  const Levels second = levelsOfSamples(assays, options.interaction[1], options, counted);
  Question question{join(options.interaction, " and "), crossed(first, second), {}};
  const auto cell = [&](std::uint32_t a, std::uint32_t b) {
    for (std::size_t assay = 0; assay < assays.size(); ++assay) {
      if (first.ofAssay[assay] == a && second.ofAssay[assay] == b) return question.conditions.ofAssay[assay];
    }
    throw IncompatibleInput("An interaction needs every combination, but no sample has " + inQuotes(first.names[a]) +
                            " with " + inQuotes(second.names[b]) + ".");
  };
  const auto baseOf = [&](const Levels& levels) {
    const std::uint32_t named = levelNamed(levels, options.controlLevel);
    return named != noIndex ? named : soleControl(levels) == noIndex ? 0 : soleControl(levels);
  };
  const std::uint32_t a0 = baseOf(first);
  const std::uint32_t b0 = baseOf(second);
  for (std::uint32_t b = 0; b < second.names.size(); ++b) {
    for (std::uint32_t a = 0; a < first.names.size(); ++a) {
      if (a == a0 || b == b0) continue;
      Contrast& contrast = question.contrasts.emplace_back(between(question.conditions, cell(a, b), cell(a0, b)));
      contrast.weights -= between(question.conditions, cell(a, b0), cell(a0, b0)).weights;
      contrast.name =
          "(" + first.names[a] + " vs " + first.names[a0] + ") in " + second.names[b] + " vs in " + second.names[b0];
    }
  }
  return question;
}

}  // namespace

Question questionOf(const AssayTable& assays, const ComparisonOptions& options, Summary& summary) {
  if (!options.interaction.empty()) return interactionOf(assays, options, summary);
  const std::string factor = options.condition.empty() ? assays.conditionFactor().value_or("") : options.condition;
  if (factor.empty()) {
    throw IncompatibleInput(
        assays.source + " has no column 'Condition'. Name the column to compare with -condition. Its factors are: " +
        listed(assays.factorNames) + ".");
  }
  Question question{factor, levelsOfSamples(assays, factor, options, summary), {}};
  for (const std::string& text : options.contrasts)
    question.contrasts.push_back(parseContrast(question.conditions, text));
  if (options.testsAllLevels) question.contrasts.push_back(allLevels(question));
  if (question.contrasts.empty()) addPairs(options, question);
  return question;
}

}  // namespace preciquant::inference
