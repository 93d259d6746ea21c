#include "preciquant/core/model/Layout.h"

#include <algorithm>
#include <map>
#include <set>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

using Members = std::vector<std::uint32_t>;

struct RunEntry {
  std::string stem;
  std::string path;
  Members members;  ///< Columns of the data, or rows of the design.
};

template <class Item, class Name>
std::vector<RunEntry> collectRuns(const std::vector<Item>& items, const Name& nameOf) {
  Dictionary names;
  std::vector<RunEntry> runs;
  for (std::uint32_t i = 0; i < items.size(); ++i) {
    const auto [run, isNew] = names.add(nameOf(items[i]));
    if (isNew) runs.push_back({runStem(items[i].path.empty() ? nameOf(items[i]) : items[i].path), items[i].path, {}});
    runs[run].members.push_back(i);
  }
  return runs;
}

std::string withoutAnyExtension(const std::string& stem) {
  const std::size_t dot = stem.rfind('.');
  return dot != std::string::npos && dot + 1 < stem.size() && isLetter(stem[dot + 1]) ? stem.substr(0, dot) : stem;
}

std::size_t commonTail(std::string a, std::string b) {
  const auto folders = [](std::string& path) {
    std::ranges::replace(path, '\\', '/');
    path.resize(path.rfind('/') + 1);
  };
  folders(a);
  folders(b);
  return std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first - a.rbegin();
}

/// Of several design runs with one stem, the one whose folders match best. `noIndex` for a tie.
std::uint32_t closestByFolder(const RunEntry& run, const Members& candidates, const std::vector<RunEntry>& designRuns) {
  const auto tail = [&](std::uint32_t candidate) { return commonTail(run.path, designRuns[candidate].path); };
  const std::uint32_t best = std::ranges::max(candidates, {}, tail);
  return std::ranges::count(candidates, tail(best), tail) == 1 ? best : noIndex;
}

/// For each run of the data, its run in the design or `noIndex`.
Members matchRuns(const std::vector<RunEntry>& runs, const std::vector<RunEntry>& designRuns) {
  Members matches(runs.size(), noIndex);
  std::vector<bool> taken(designRuns.size());
  const auto pass = [&](const auto& dataKey, const auto& designKey) {
    std::map<std::string, Members> free;
    for (std::uint32_t d = 0; d < designRuns.size(); ++d) {
      if (!taken[d]) free[designKey(designRuns[d].stem)].push_back(d);
    }
    for (std::size_t r = 0; r < runs.size(); ++r) {
      const auto found = free.find(dataKey(runs[r].stem));
      if (matches[r] != noIndex || found == free.end()) continue;
      const std::uint32_t match = closestByFolder(runs[r], found->second, designRuns);
      if (match == noIndex || taken[match]) continue;
      matches[r] = match;
      taken[match] = true;
    }
  };
  const auto asItIs = [](const std::string& stem) { return stem; };
  pass(asItIs, asItIs);
  pass(asItIs, withoutAnyExtension);
  pass(withoutAnyExtension, asItIs);
  return matches;
}

[[noreturn]] void failToMatch(const Design& design, const std::string& data, const std::vector<std::string>& onlyInData,
                              const std::vector<std::string>& onlyInDesign) {
  throw IncompatibleInput("The design " + design.source() + " does not match " + data + ". Not in the design: " +
                          listed(onlyInData, 30) + ". Only in the design: " + listed(onlyInDesign, 30) + ".");
}

/// The design's `Label` of each column of one run, for rows that do not name their channel.
std::vector<int> labelsOf(const RunEntry& run, const std::vector<Column>& columns, std::size_t labelsInDesign) {
  std::vector<std::string> channels;
  for (const ColumnIndex c : run.members) channels.push_back(columns[c].channel);
  std::vector<std::string> kit = smallestKit(channels);
  if (labelsInDesign == channels.size()) {  // The design counts only the channels in use.
    std::erase_if(
        kit, [&](const std::string& key) { return std::ranges::find(channels, key, channelKey) == channels.end(); });
  }
  std::vector<int> labels;
  for (const ColumnIndex c : run.members) {
    const auto position = std::ranges::find(kit, channelKey(columns[c].channel)) - kit.begin();
    labels.push_back(columns[c].label > 0 ? columns[c].label : static_cast<int>(position) + 1);
  }
  return labels;
}

/// For data that only numbers its channels, with a design that names them: the design's `Label` of each column.
std::vector<int> labelsOfNumbered(const RunEntry& run, const RunEntry& designRun, const std::vector<Column>& columns,
                                  const Design& design) {
  std::vector<int> numbers;
  for (const ColumnIndex c : run.members) numbers.push_back(columns[c].label);
  std::vector<int> inDesign;
  std::vector<std::string> names;
  for (const std::uint32_t row : designRun.members) {
    inDesign.push_back(design.rows()[row].label);
    names.push_back(design.rows()[row].channel);
  }
  std::ranges::sort(inDesign);
  const int highest = std::ranges::max(numbers);
  if (highest == std::ssize(numbers) && numbers.size() == inDesign.size()) {
    for (int& number : numbers) number = inDesign.at(number - 1);
  } else if (highest != std::ssize(smallestKit(names)) && highest != inDesign.back()) {
    throw IncompatibleInput(design.source() + " names " + std::to_string(names.size()) + " channels of run " +
                            inQuotes(run.stem) + ", but the data only numbers its channels, up to " +
                            std::to_string(highest) +
                            ". Which is which cannot be told. List all channels, or give Label as the data's numbers.");
  }
  return numbers;
}

void matchChannels(const RunEntry& run, const RunEntry& designRun, const std::vector<Column>& columns,
                   const Design& design, Members& rowOfColumn) {
  const auto& rows = design.rows();
  const bool countsFromOne = std::ranges::all_of(
      designRun.members, [&](std::uint32_t row) { return rows[row].label <= std::ssize(designRun.members); });
  const bool onlyDesignNames =
      std::ranges::none_of(designRun.members, [&](std::uint32_t row) { return rows[row].channel.empty(); }) &&
      std::ranges::all_of(run.members, [&](ColumnIndex c) {
        return columns[c].label > 0 && !columns[c].channel.empty() && !reporterName(columns[c].channel);
      });
  const std::vector<int> labels = onlyDesignNames
                                      ? labelsOfNumbered(run, designRun, columns, design)
                                      : labelsOf(run, columns, countsFromOne ? designRun.members.size() : 0);
  for (std::size_t k = 0; k < run.members.size(); ++k) {
    const Column& column = columns[run.members[k]];
    const std::string key = channelKey(column.channel);
    for (const std::uint32_t row : designRun.members) {
      const bool byName = !rows[row].channel.empty() && reporterName(column.channel);
      if (byName ? channelKey(rows[row].channel) == key : rows[row].label == labels[k])
        rowOfColumn[run.members[k]] = row;
    }
  }
  if (std::ranges::all_of(run.members, [&](ColumnIndex c) { return rowOfColumn[c] == noIndex; })) {
    throw IncompatibleInput(design.source() + ", line " + std::to_string(rows[designRun.members.front()].line) +
                            ": no label of run " + inQuotes(run.stem) + " is among the channels of the data.");
  }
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

Members matchRows(const std::vector<Column>& columns, const Design& design, Summary& summary) {
  const auto runs = collectRuns(columns, [](const Column& column) { return column.run; });
  const auto designRuns = collectRuns(design.rows(), [](const DesignRow& row) { return row.path; });
  Members matches = matchRuns(runs, designRuns);
  const bool allNameless = std::ranges::all_of(columns, &Column::nameIsGuessed) &&
                           std::ranges::all_of(matches, [](std::uint32_t match) { return match == noIndex; });
  if (allNameless && runs.size() == designRuns.size()) {
    matches = indices(runs.size());
    summary.warn(
        "The input does not name its runs, so they are matched to the design by their order. Check that order.");
  }

  std::vector<std::string> onlyInData;
  std::vector<bool> used(designRuns.size());
  Members rowOfColumn(columns.size(), noIndex);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    if (matches[r] == noIndex) {
      onlyInData.push_back(runs[r].stem);
    } else {
      used[matches[r]] = true;
      matchChannels(runs[r], designRuns[matches[r]], columns, design, rowOfColumn);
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
  if (isIsobaric(columns)) return;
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

Layout layoutWithoutDesign(const std::vector<Column>& columns) {
  Layout layout;
  Dictionary runs;
  std::map<int, int> channelsOfRun;
  for (const Column& column : columns) {
    const int group = static_cast<int>(runs.add(column.run).index) + 1;
    layout.assayOfColumn.push_back(toIndex(layout.assays.size()));
    layout.fractionOfColumn.push_back(column.fraction);
    layout.assays.assays.push_back({column.name(), column.name(), group, ++channelsOfRun[group], column.channel});
  }
  return layout;
}

Layout applyDesign(const std::vector<Column>& columns, const Design& design, Summary& summary) {
  const Members rowOfColumn = matchRows(columns, design, summary);
  Members measured;
  std::vector<std::string> unlisted;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (rowOfColumn[c] == noIndex) {
      unlisted.push_back(columns[c].name());
    } else {
      measured.push_back(design.assayOfRow(rowOfColumn[c]));
    }
  }
  sortUnique(measured);
  if (!unlisted.empty()) summary.warn("Channels that the design does not list are not used: " + listed(unlisted) + ".");

  warnOfAbsentChannels(design.assays(), measured, summary);

  Layout layout{design.assays().subset(measured), {}, {}};
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::uint32_t row = rowOfColumn[c];
    layout.fractionOfColumn.push_back(row == noIndex ? 1 : design.rows()[row].fraction);
    layout.assayOfColumn.push_back(
        row == noIndex ? noIndex
                       : toIndex(std::ranges::lower_bound(measured, design.assayOfRow(row)) - measured.begin()));
    if (row == noIndex) continue;
    Assay& assay = layout.assays.assays[layout.assayOfColumn.back()];
    if (!columns[c].channel.empty()) assay.channel = columns[c].channel;
    if (!design.rows()[row].sample.empty() && design.rows()[row].sample != assay.sample) {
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
