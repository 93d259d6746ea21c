#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "RunMatching.h"
#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

/// Whether `part` occurs in `name` without cutting a word or a number. Both are in lower case.
bool hasWords(std::string_view name, std::string_view part) {
  const auto continues = [](char a, char b) { return (isDigit(a) && isDigit(b)) || (isLetter(a) && isLetter(b)); };
  for (std::size_t at = name.find(part); at != std::string_view::npos && !part.empty(); at = name.find(part, at + 1)) {
    const std::size_t end = at + part.size();
    const bool endsWord = end == name.size() || (!continues(part.back(), name[end]) && !isDigit(name[end]));
    if ((at == 0 || !continues(name[at - 1], part.front())) && endsWord) return true;
  }
  return false;
}

/// A bare number may as well be a fraction's or a date's, so it needs a word before it.
bool isNamedIn(const std::string& run, const std::string& name) {
  if (!parseDouble(name)) return hasWords(run, name);
  return std::ranges::any_of(
      split("plex set tmt batch mixture mix exp experiment sample", " "), [&](std::string_view word) {
        return std::ranges::any_of(std::array{"", "_", "-", " "},
                                   [&](const char* gap) { return hasWords(run, std::string(word) + gap + name); });
      });
}

class SheetBinder {
 public:
  SheetBinder(const std::vector<Column>& columns, const Design& sheet)
      : columns_(columns),
        sheet_(sheet),
        runs_(RunEntry::of(columns)),
        entries_(RunEntry::of(sheet)),
        owners_(matchRuns(runs_, entries_)),
        hasChannels_(!columns.front().channel.empty()) {}

  Design bind(Summary& summary) {
    if (std::ranges::count(owners_, noIndex) == 0) return sheet_;
    const std::vector<std::uint32_t> exact = owners_;
    assign(true,
           [&](const RunEntry& run, const RunEntry& entry) { return lowerCase(run.stem) == lowerCase(entry.stem); });
    assign(false, [&](const RunEntry& run, const RunEntry& entry) {
      return !hasChannels_ && run.stem == sheet_.rows()[entry.members.front()].sample;
    });
    for (const char* factor : {"Mixture", "Experiment"})
      assign(true, [&](const RunEntry& run, const RunEntry& entry) {
        return lowerCase(factorOf(run, factor)) == lowerCase(entry.path);
      });
    assign(hasChannels_, [&](const RunEntry& run, const RunEntry& entry) {
      return isNamedIn(lowerCase(run.path), lowerCase(entry.stem));
    });
    const auto isOfFirstPlex = [&](const RunEntry& run) { return plexOf(run) == plexOf(runs_.front()); };
    if (hasChannels_ && sheet_.form() == DesignForm::SheetOfNames && entries_.size() == 1 &&
        std::ranges::all_of(runs_, isOfFirstPlex))
      assign(true, [](const RunEntry&, const RunEntry&) { return true; });

    std::vector<DesignRow> rows;
    for (std::uint32_t e = 0; e < entries_.size(); ++e) {
      std::vector<std::string> names = addRows(e, rows);
      if (!names.empty() && std::ranges::count(exact, e) == 0)
        summary.result("runs of " + inQuotes(entries_[e].path), listed(names, 4));
    }
    return {sheet_.source(), sheet_.assays().factorNames, std::move(rows), sheet_.form()};
  }

 private:
  [[nodiscard]] std::string factorOf(const RunEntry& run, std::string_view name) const {
    return columns_[run.members.front()].factor(name);
  }
  [[nodiscard]] std::string plexOf(const RunEntry& run) const {
    return factorOf(run, "Mixture") + factorOf(run, "Experiment");
  }

  /// Gives each run that has no entry the free one that fits. Where several do, one name must hold the others.
  template <class Fits>
  void assign(bool mayHaveSeveral, const Fits& fits) {
    std::vector<std::uint32_t> free;
    for (std::uint32_t e = 0; e < entries_.size(); ++e) {
      if (std::ranges::count(owners_, e) == 0) free.push_back(e);
    }
    std::vector<std::uint32_t> chosen(runs_.size(), noIndex);
    for (std::size_t r = 0; r < runs_.size(); ++r) {
      std::vector<std::uint32_t> fitting;
      if (owners_[r] == noIndex)
        std::ranges::copy_if(free, std::back_inserter(fitting),
                             [&](std::uint32_t e) { return fits(runs_[r], entries_[e]); });
      for (const std::uint32_t e : fitting) {
        if (std::ranges::all_of(fitting, [&](std::uint32_t other) {
              return other == e ||
                     (entries_[e].stem != entries_[other].stem && contains(entries_[e].stem, entries_[other].stem));
            }))
          chosen[r] = e;
      }
    }
    for (std::size_t r = 0; r < runs_.size(); ++r) {
      if (chosen[r] != noIndex && (mayHaveSeveral || std::ranges::count(chosen, chosen[r]) == 1))
        owners_[r] = chosen[r];
    }
  }

  /// A plex's runs are its fractions, and a label-free sample's its repeats, unless the export says which they are.
  std::vector<std::string> addRows(std::uint32_t entry, std::vector<DesignRow>& rows) {
    std::vector<std::string> names;
    std::map<std::pair<std::string, int>, int> seen;
    std::map<std::pair<std::string, int>, int> groups;
    for (std::size_t r = 0; r < runs_.size(); ++r) {
      if (owners_[r] != entry) continue;
      names.push_back(runs_[r].stem);
      const DesignRow& first = sheet_.rows()[entries_[entry].members.front()];
      const std::string injection = factorOf(runs_[r], "TechRepMixture");
      const double stated = parseDouble(factorOf(runs_[r], "Fraction")).value_or(-1);
      int fraction = first.fraction;
      if (std::ranges::count(owners_, entry) > 1 && stated >= 0 && stated < 1e9) {
        fraction = static_cast<int>(stated);
      } else if (hasChannels_) {
        fraction += seen[{injection, -1}]++;
      }
      const auto [group, isNew] = groups.try_emplace({injection, seen[{injection, fraction}]++}, first.fractionGroup);
      if (isNew && groups.size() > 1) group->second = ++lastGroup_;
      for (const std::uint32_t member : entries_[entry].members) {
        DesignRow& row = rows.emplace_back(sheet_.rows()[member]);
        row.sample = sheet_.assays().assays[sheet_.assayOfRow(member)].sample;
        std::tie(row.path, row.fractionGroup, row.fraction) = std::tuple(runs_[r].path, group->second, fraction);
      }
    }
    for (const std::uint32_t member : entries_[entry].members) {
      if (names.empty()) rows.push_back(sheet_.rows()[member]);
    }
    return names;
  }

  const std::vector<Column>& columns_;
  const Design& sheet_;
  std::vector<RunEntry> runs_;
  std::vector<RunEntry> entries_;
  std::vector<std::uint32_t> owners_;
  bool hasChannels_;
  int lastGroup_ = sheet_.assays().assays.back().fractionGroup;
};

}  // namespace

Design bindSheet(const std::vector<Column>& columns, const Design& sheet, Summary& summary) {
  return SheetBinder(columns, sheet).bind(summary);
}

}  // namespace preciquant
