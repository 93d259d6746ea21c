#include "preciquant/core/model/Layout.h"

#include <algorithm>
#include <map>
#include <set>

#include "RunMatching.h"
#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

[[noreturn]] void failToMatch(const Design& design, const std::string& data, const std::vector<std::string>& onlyInData,
                              const std::vector<std::string>& onlyInDesign) {
  throw IncompatibleInput("The design " + design.source() + " does not match " + data + ". Not in the design: " +
                          listed(onlyInData, 30) + ". Only in the design: " + listed(onlyInDesign, 30) + ".");
}

/// Absent runs have a warning of their own. This is for the samples that a measured run lacks.
void warnOfAbsentChannels(const AssayTable& all, const std::vector<AssayIndex>& measured, Summary& summary) {
  std::set<int> groups;
  for (const AssayIndex a : measured) groups.insert(all.assays[a].fractionGroup);
  std::vector<std::string> absent;
  for (AssayIndex a = 0; a < all.size(); ++a) {
    if (groups.contains(all.assays[a].fractionGroup) && !std::ranges::binary_search(measured, a))
      absent.push_back(all.assays[a].name);
  }
  if (!absent.empty()) summary.warn("The data has no channel for these samples of the design: " + listed(absent) + ".");
}

std::vector<std::uint32_t> matchRows(const std::vector<Column>& columns, const Design& design, Summary& summary) {
  const auto runs = RunEntry::of(columns);
  const auto designRuns = RunEntry::of(design);
  std::vector<std::uint32_t> matches = matchRuns(runs, designRuns);
  const bool allNameless = std::ranges::all_of(columns, &Column::nameIsGuessed) &&
                           std::ranges::all_of(matches, [](std::uint32_t match) { return match == noIndex; });
  if (allNameless && runs.size() == designRuns.size()) {
    matches = indices(runs.size());
    summary.warn(
        "The input does not name its runs, so they are matched to the design by their order. Check that order.");
  }

  std::vector<std::string> onlyInData;
  std::vector<bool> used(designRuns.size());
  std::vector<std::uint32_t> rowOfColumn(columns.size(), noIndex);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    if (matches[r] == noIndex) {
      onlyInData.push_back(runs[r].stem);
    } else {
      used[matches[r]] = true;
      matchChannels(runs[r], designRuns[matches[r]], columns, design, rowOfColumn, summary);
    }
  }
  std::vector<std::string> onlyInDesign;
  for (std::size_t d = 0; d < designRuns.size(); ++d) {
    if (!used[d]) onlyInDesign.push_back(designRuns[d].stem);
  }
  if (!onlyInData.empty()) failToMatch(design, "the input's runs", onlyInData, onlyInDesign);
  if (!onlyInDesign.empty())
    summary.warn("The design lists runs that are not in the input: " + listed(onlyInDesign) + ".");
  return rowOfColumn;
}

/// Label-free fractions are added up, so a sample that lacks one has too little of the peptides that elute there.
void warnOfAbsentFractions(const std::vector<Column>& columns, const Layout& layout, Summary& summary) {
  std::vector<std::set<int>> fractionsOfAssay(layout.assays.size());
  std::vector<std::string> someRun(layout.assays.size());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (layout.assayOfColumn[c] == noIndex) continue;
    fractionsOfAssay[layout.assayOfColumn[c]].insert(layout.fractionOfColumn[c]);
    someRun[layout.assayOfColumn[c]] = columns[c].run;
  }
  const std::size_t all = layout.fractions().size();
  std::vector<std::string> incomplete;
  for (std::size_t a = 0; a < someRun.size(); ++a) {
    if (fractionsOfAssay[a].size() < all) incomplete.push_back(someRun[a]);
  }
  if (incomplete.empty()) return;
  if (isIsobaric(columns)) {
    // Plexes may well differ in their fractions, but not each be another single one.
    if (all == 1 || std::ranges::any_of(fractionsOfAssay, [](const std::set<int>& own) { return own.size() > 1; }))
      return;
    return summary.warn("Each plex has only one of the design's " + std::to_string(all) +
                        " fractions, so the fractions count as different plexes and samples. "
                        "The fractions of a plex need the same sample names (in SDRF, the same 'source name').");
  }
  summary.warn("The study has " + std::to_string(all) +
               " fractions, but the fraction groups of these runs have fewer: " + listed(incomplete) +
               ". Their sums over fractions are not comparable with the others'.");
}

}  // namespace

std::vector<std::vector<ColumnIndex>> Layout::fractions() const {
  std::map<int, std::vector<ColumnIndex>> byFraction;
  for (const ColumnIndex c : orderBy(assayOfColumn.size(), [&](ColumnIndex column) { return assayOfColumn[column]; })) {
    if (assayOfColumn[c] != noIndex) byFraction[fractionOfColumn[c]].push_back(c);
  }
  std::vector<std::vector<ColumnIndex>> result;
  result.reserve(byFraction.size());
  for (auto& [fraction, columns] : byFraction) result.push_back(std::move(columns));
  return result;
}

Layout applyDesign(const std::vector<Column>& columns, const Design& design, Summary& summary) {
  const Design bound = design.form() == DesignForm::Files ? design : bindSheet(columns, design, summary);
  const std::vector<std::uint32_t> rowOfColumn = matchRows(columns, bound, summary);
  std::vector<std::uint32_t> measured;
  std::vector<std::string> unlisted;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (rowOfColumn[c] == noIndex) {
      unlisted.push_back(columns[c].name());
    } else {
      measured.push_back(bound.assayOfRow(rowOfColumn[c]));
    }
  }
  sortUnique(measured);
  if (!unlisted.empty()) summary.warn("Channels that the design does not list are not used: " + listed(unlisted) + ".");

  warnOfAbsentChannels(bound.assays(), measured, summary);

  Layout layout{bound.assays().subset(measured), {}, {}};
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::uint32_t row = rowOfColumn[c];
    layout.fractionOfColumn.push_back(row == noIndex ? 1 : bound.rows()[row].fraction);
    layout.pathOfColumn.push_back(row == noIndex ? "" : bound.rows()[row].path);
    layout.assayOfColumn.push_back(
        row == noIndex ? noIndex
                       : toIndex(std::ranges::lower_bound(measured, bound.assayOfRow(row)) - measured.begin()));
    if (row == noIndex) continue;
    Assay& assay = layout.assays.assays[layout.assayOfColumn.back()];
    if (!columns[c].channel.empty()) assay.channel = columns[c].channel;
    if (!bound.rows()[row].sample.empty() && bound.rows()[row].sample != assay.sample) {
      summary.warn(
          "The design names different samples for the fractions of one group and label. They are added up, "
          "under the name of the first fraction.");
    }
  }
  warnOfAbsentFractions(columns, layout, summary);
  return layout;
}

namespace {

/// Another case or punctuation is accepted where it can mean only one assay.
auto soleLooseMatch(std::map<std::string, AssayIndex>& known, const std::string& name) {
  auto match = known.end();
  for (auto entry = known.begin(); entry != known.end(); ++entry) {
    if (looseName(entry->first) != looseName(name)) continue;
    if (match != known.end() && match->second != entry->second) return known.end();
    match = entry;
  }
  return match;
}

/// A sheet lists a sample once, though it may have been run several times. Each of those has its fraction group as a
/// suffix. Returns the sheet's assay, and that group.
std::optional<std::pair<AssayIndex, int>> repeatOfSheet(const std::string& name, const Design& design,
                                                        const std::map<std::string, AssayIndex>& known) {
  const std::size_t cut = name.rfind('_');
  if (design.form() == DesignForm::Files || cut == std::string::npos) return std::nullopt;
  const double group = parseDouble(name.substr(cut + 1)).value_or(0);
  const auto sample = known.find(name.substr(0, cut));
  if (sample == known.end() || !(group >= 1 && group < 1e9)) return std::nullopt;
  return std::pair(sample->second, static_cast<int>(group));
}

}  // namespace

AssayTable matchAssays(const std::vector<std::string>& names, const std::string& matrixFile, const Design& design,
                       Summary& summary) {
  const AssayTable& all = design.assays();
  std::map<std::string, AssayIndex> known;
  for (AssayIndex a = 0; a < all.size(); ++a) known.emplace(all.assays[a].name, a);
  for (std::size_t r = 0; r < design.rows().size(); ++r) {
    const DesignRow& row = design.rows()[r];
    known.emplace(Column{runStem(row.path), {}, row.channel}.name(), design.assayOfRow(r));
    known.emplace(runStem(row.path) + "_" + std::to_string(row.label), design.assayOfRow(r));
  }

  AssayTable matched{all.source, all.factorNames, {}};
  std::vector<std::string> onlyInData;
  std::set<AssayIndex> used;
  for (const std::string& name : names) {
    auto found = known.contains(name) ? known.find(name) : known.find(runStem(name));
    if (found == known.end()) found = soleLooseMatch(known, name);
    if (const auto repeat = found == known.end() ? repeatOfSheet(name, design, known) : std::nullopt) {
      matched.assays.push_back(all.assays[repeat->first]);
      matched.assays.back().name = name;
      matched.assays.back().fractionGroup = repeat->second;
      used.insert(repeat->first);
      continue;
    }
    if (found == known.end() || !used.insert(found->second).second) {
      onlyInData.push_back(name);
      continue;
    }
    matched.assays.push_back(all.assays[found->second]);
  }
  std::vector<std::string> onlyInDesign;
  for (AssayIndex a = 0; a < all.size(); ++a) {
    if (!used.contains(a)) onlyInDesign.push_back(all.assays[a].name);
  }
  if (!onlyInData.empty()) failToMatch(design, "the samples of " + matrixFile, onlyInData, onlyInDesign);
  if (!onlyInDesign.empty()) {
    summary.warn("The design lists samples that are not in " + matrixFile + ": " + listed(onlyInDesign) + ".");
  }
  return matched;
}

}  // namespace preciquant
