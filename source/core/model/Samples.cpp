#include "preciquant/core/model/Samples.h"

#include <algorithm>
#include <map>
#include <set>

#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

/// Columns that tell how a sample was measured, and not what it is.
bool isTechnicalName(const std::string& factor) {
  const std::string name = looseName(factor);
  const auto hasPart = [&](std::string_view part) { return contains(name, part); };
  return name.starts_with("comment") || lowerCase(factor).starts_with("is_") || name.ends_with("run") ||
         std::ranges::any_of(
             split("tech injection batch plate channel mixture plex instrument runorder aliquot file", " "), hasPart) ||
         std::ranges::count(
             split("order lab laboratory lot operator date well position note notes rep replicate volume", " "), name) >
             0;
}

/// "2", "R2" or "rep_2".
bool isCount(const std::string& text) {
  std::string name = looseName(text);
  const std::size_t letters = name.find_last_not_of("0123456789") + 1;
  if (letters == name.size()) return false;
  name.resize(letters);
  return name.empty() || std::ranges::count(split("r rep replicate br biorep bioreplicate", " "), name) > 0;
}

/// The same label of one mixture is the same sample, whatever its rows call it.
void joinInjections(const AssayTable& assays, const Levels& mixtures, Levels& identity) {
  const Levels places = crossed(mixtures, assays.levels("Label"));
  std::vector<std::uint32_t> first(places.names.size(), noIndex);
  for (std::size_t a = 0; a < assays.size(); ++a) {
    if (places.ofAssay[a] == noIndex) continue;
    if (first[places.ofAssay[a]] == noIndex) first[places.ofAssay[a]] = identity.ofAssay[a];
    identity.ofAssay[a] = first[places.ofAssay[a]];
  }
}

/// Numbers that start anew in each mixture name other subjects there, unless the samples have the same names.
Levels withinMixtures(const AssayTable& assays, const Levels& numbered, const Levels& mixtures) {
  std::map<std::string, std::string> nameOfSample;
  std::vector<std::string> names;
  for (std::size_t a = 0; a < assays.size(); ++a) {
    const std::string mixture = mixtures.ofAssay[a] == noIndex ? "" : mixtures.names[mixtures.ofAssay[a]];
    names.push_back(
        nameOfSample.try_emplace(assays.assays[a].sample, numbered.names[numbered.ofAssay[a]] + " in " + mixture)
            .first->second);
  }
  return Levels::of(names);
}

bool restartsIn(const Levels& numbered, const Levels& groups) {
  std::map<std::uint32_t, std::set<std::uint32_t>> groupsOfNumber;
  for (std::size_t a = 0; a < groups.ofAssay.size(); ++a) groupsOfNumber[numbered.ofAssay[a]].insert(groups.ofAssay[a]);
  return 2 * std::ranges::count_if(groupsOfNumber, [](const auto& entry) { return entry.second.size() > 1; }) >
         std::ssize(groupsOfNumber);
}

Levels withMissingAsLevel(std::vector<std::string> values) {
  for (std::string& value : values) value.insert(0, "=");
  return Levels::of(values);
}

void splitByFactors(const AssayTable& assays, const SampleOptions& options, Levels& samples, Summary& summary) {
  std::vector<std::string> splitting;
  for (const std::string& factor : assays.factorNames) {
    const auto isThis = [&](const std::string& name) { return assays.findFactor({name}) == factor; };
    if (isTechnicalName(factor) || std::ranges::any_of(options.technical, isThis)) continue;
    const Levels levels = withMissingAsLevel(assays.values(factor));
    // A column that differs for every assay is a name or a note.
    if (levels.names.size() == assays.size() || isNested(samples, levels)) continue;
    samples = crossed(samples, levels);
    splitting.push_back(factor);
  }
  if (!splitting.empty())
    summary.result("assays of one subject or number are different samples where they differ in", join(splitting, ", "));
}

}  // namespace

Levels crossed(const Levels& a, const Levels& b) {
  Levels result;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> seen;
  for (std::size_t i = 0; i < a.ofAssay.size(); ++i) {
    if (a.ofAssay[i] == noIndex || b.ofAssay[i] == noIndex) {
      result.ofAssay.push_back(noIndex);
      continue;
    }
    const auto [entry, isNew] = seen.try_emplace({a.ofAssay[i], b.ofAssay[i]}, toIndex(seen.size()));
    if (isNew) result.names.push_back(a.names[a.ofAssay[i]] + " " + b.names[b.ofAssay[i]]);
    result.ofAssay.push_back(entry->second);
  }
  return result;
}

bool isNested(const Levels& inner, const Levels& outer) {
  std::vector<std::uint32_t> outerOf(inner.names.size(), noIndex);
  for (std::size_t a = 0; a < inner.ofAssay.size(); ++a) {
    if (inner.ofAssay[a] == noIndex || outer.ofAssay[a] == noIndex) continue;
    std::uint32_t& known = outerOf[inner.ofAssay[a]];
    if (known != noIndex && known != outer.ofAssay[a]) return false;
    known = outer.ofAssay[a];
  }
  return true;
}

Levels mergeRepeats(const Levels& batches, std::span<const std::uint32_t> sampleOfAssay) {
  std::vector<std::set<std::uint32_t>> samplesOfBatch(batches.names.size());
  for (std::size_t a = 0; a < sampleOfAssay.size(); ++a) {
    if (sampleOfAssay[a] != noIndex && batches.ofAssay[a] != noIndex)
      samplesOfBatch[batches.ofAssay[a]].insert(sampleOfAssay[a]);
  }
  std::map<std::set<std::uint32_t>, std::string> firstName;
  std::vector<std::string> nameOfBatch;
  for (std::size_t b = 0; b < batches.names.size(); ++b)
    nameOfBatch.push_back(firstName.try_emplace(samplesOfBatch[b], batches.names[b]).first->second);
  std::vector<std::string> names;
  for (const std::uint32_t batch : batches.ofAssay) names.push_back(batch == noIndex ? "" : nameOfBatch[batch]);
  return Levels::of(names);
}

Samples Samples::of(const AssayTable& assays, const SampleOptions& options, Summary& summary) {
  const auto replicate = assays.findFactor({"MSstats_BioReplicate", "BioReplicate"});
  const auto person = assays.findFactor({"Subject", "Individual", "Patient", "Donor"});
  // SDRF names the sample in a column of its own, so there an individual is only a subject.
  const bool personNamesSamples = person && !looseName(*person).starts_with("characteristics");
  const std::string sampleFactor =
      !options.subject.empty() ? options.subject : replicate.value_or(personNamesSamples ? *person : "Sample");

  Samples result;
  result.subjectFactor = options.subject.empty() ? person.value_or(sampleFactor) : options.subject;
  result.samples = assays.subjects(sampleFactor);
  const Levels groups = assays.levels("Fraction_Group");
  result.hasPlexes = groups.names.size() < assays.size();
  const bool isNumbered =
      sampleFactor == replicate &&
      std::ranges::all_of(assays.values(sampleFactor), [](const std::string& v) { return v.empty() || isCount(v); });
  const auto mixture = assays.findFactor({"MSstats_Mixture", "Mixture"});
  if (mixture && result.hasPlexes) {
    const Levels mixtures = assays.levels(*mixture);
    if (isNumbered && restartsIn(result.samples, mixtures))
      result.samples = withinMixtures(assays, result.samples, mixtures);
    if (sampleFactor == "Sample") joinInjections(assays, mixtures, result.samples);
  }
  result.subjects = result.subjectFactor == sampleFactor ? result.samples : assays.subjects(result.subjectFactor);
  result.subjectsAreNumbered = isNumbered && options.subject.empty() && result.subjectFactor == sampleFactor;
  splitByFactors(assays, options, result.samples, summary);
  result.samples = crossed(result.samples, result.subjects);
  result.plexes = result.hasPlexes ? mergeRepeats(groups, result.samples.ofAssay) : groups;
  return result;
}

}  // namespace preciquant
