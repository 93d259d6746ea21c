#include "RunMatching.h"

#include <algorithm>
#include <map>

#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

using Members = std::vector<std::uint32_t>;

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

}  // namespace

std::vector<RunEntry> RunEntry::of(const std::vector<Column>& columns) {
  std::vector<RunEntry> runs = collectRuns(columns, [](const Column& column) { return column.run; });
  for (RunEntry& run : runs) run.alias = runStem(columns[run.members.front()].alias);
  return runs;
}

std::vector<RunEntry> RunEntry::of(const Design& design) {
  return collectRuns(design.rows(), [](const DesignRow& row) { return row.path; });
}

std::vector<std::uint32_t> matchRuns(const std::vector<RunEntry>& runs, const std::vector<RunEntry>& designRuns) {
  Members matches(runs.size(), noIndex);
  std::vector<bool> taken(designRuns.size());
  const auto pass = [&](const auto& dataKey, const auto& designKey) {
    std::map<std::string, Members> free;
    for (std::uint32_t d = 0; d < designRuns.size(); ++d) {
      if (!taken[d]) free[designKey(designRuns[d].stem)].push_back(d);
    }
    for (std::size_t r = 0; r < runs.size(); ++r) {
      const auto found = free.find(dataKey(runs[r]));
      if (matches[r] != noIndex || found == free.end()) continue;
      const std::uint32_t match = closestByFolder(runs[r], found->second, designRuns);
      if (match == noIndex || taken[match]) continue;
      matches[r] = match;
      taken[match] = true;
    }
  };
  const auto asItIs = [](const std::string& stem) { return stem; };
  const auto stemOf = [](const RunEntry& run) { return run.stem; };
  pass(stemOf, asItIs);
  pass(stemOf, withoutAnyExtension);
  pass([](const RunEntry& run) { return withoutAnyExtension(run.stem); }, asItIs);
  pass([](const RunEntry& run) { return run.alias; }, asItIs);
  return matches;
}

}  // namespace preciquant
