#include "preciquant/core/model/Column.h"

#include <algorithm>
#include <array>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

bool isRunExtension(std::string_view extension) {
  static const std::vector<std::string_view> known = split(
      "gz bz2 zip mzml mzxml mzdata mzmlb mz5 mgf raw d wiff wiff2 scan dia htrms lcd baf tdf featurexml "
      "consensusxml idxml mzid pepxml",
      " ");
  return std::ranges::find(known, lowerCase(extension)) != known.end();
}

bool lighterReporter(const std::string& a, const std::string& b) {
  // At one nominal mass, 15N is lighter than 13C, and deuterium is the heaviest.
  const auto rank = [](const std::string& key) {
    const std::string_view suffix = std::string_view(key).substr(std::min<std::size_t>(3, key.size()));
    return std::tuple(key.substr(0, 3), suffix.ends_with('D'), !suffix.starts_with('N'), suffix);
  };
  return rank(a) < rank(b);
}

}  // namespace

std::string Column::factor(std::string_view factorName) const {
  const auto found = std::ranges::find(factors, factorName, &NamedText::name);
  return found == factors.end() ? "" : found->text;
}

std::string runStem(std::string_view path) {
  path = trimmed(path);
  while (path.ends_with('/') || path.ends_with('\\')) path.remove_suffix(1);  // A .d "file" is a folder.
  if (const std::size_t slash = path.find_last_of("/\\"); slash != std::string_view::npos)
    path.remove_prefix(slash + 1);
  for (std::size_t dot = path.rfind('.'); dot != std::string_view::npos && dot > 0; dot = path.rfind('.')) {
    if (!isRunExtension(path.substr(dot + 1))) break;
    path = path.substr(0, dot);
  }
  return std::string(path);
}

std::optional<std::string> reporterName(std::string_view text) {
  if (text.ends_with(".0")) text.remove_suffix(2);
  const std::string name = looseName(text);
  const std::size_t lastDigit = name.find_last_of("0123456789");
  if (lastDigit == std::string::npos || lastDigit < 2) return std::nullopt;
  const std::string mass = name.substr(lastDigit - 2, 3);
  if (!isDigit(mass[1]) || mass < "113" || mass > "139") return std::nullopt;
  const std::string suffix = name.substr(lastDigit + 1);
  for (const char* isotopes : {"", "N", "C", "D", "ND", "CD"}) {
    if (suffix == lowerCase(isotopes)) return mass + isotopes;
  }
  return std::nullopt;
}

std::string channelKey(std::string_view channel) {
  const auto name = reporterName(channel);
  if (!name) return looseName(channel);
  if (*name == "126C" || *name == "126N") return "126";
  if (name->size() > 3 || *name < "127") return *name;
  return *name + (*name == "128" || *name == "130" ? "C" : "N");
}

std::vector<std::string> smallestKit(const std::vector<std::string>& channels) {
  struct Family {
    std::vector<std::string_view> channels;
    std::vector<std::size_t> sizes;
  };
  static const std::array<Family, 4> families{{
      {split("114 115 116 117", " "), {4}},
      {split("126 127N 128C 129N 130C 131N", " "), {6}},
      {split("113 114 115 116 117 118 119 121", " "), {8}},
      {split("126 127N 127C 128N 128C 129N 129C 130N 130C 131N 131C 132N 132C 133N 133C 134N 134C 135N", " "),
       {10, 11, 16, 18}},
  }};
  std::vector<std::string> keys;
  keys.reserve(channels.size());
  for (const std::string& channel : channels) keys.push_back(channelKey(channel));
  sortUnique(keys);
  std::sort(keys.begin(), keys.end(), lighterReporter);
  for (const Family& family : families) {
    for (const std::size_t size : family.sizes) {
      const std::span kit = std::span(family.channels).first(size);
      if (std::ranges::all_of(keys, [&](const std::string& key) { return std::ranges::count(kit, key) > 0; }))
        return {kit.begin(), kit.end()};
    }
  }
  return keys;
}

bool isIsobaric(const std::vector<Column>& columns) {
  return std::ranges::any_of(columns, [](const Column& column) { return reporterName(column.channel).has_value(); });
}

void requireLabelFree(const std::vector<Column>& columns, const std::string& source) {
  for (const Column& column : columns) {
    if (column.channel.empty()) continue;
    throw IncompatibleInput(
        source + " is not label-free: run " + inQuotes(column.run) + " has the channel " + inQuotes(column.channel) +
        ". Use IsobaricSummarizer for isobaric labels (iTRAQ, TMT), and InteQuan for light/heavy pairs.");
  }
}

void requireIsobaric(const std::vector<Column>& columns, const std::string& source) {
  for (const Column& column : columns) {
    if (reporterName(column.channel) ||
        (!column.channel.empty() && isDigit(column.channel.back()) && !contains(lowerCase(column.channel), "dimethyl")))
      continue;
    throw IncompatibleInput(source + " is not isobaric: run " + inQuotes(column.run) +
                            " has no iTRAQ or TMT channels. Use ResponseCorrector for "
                            "label-free data, and InteQuan for light/heavy pairs.");
  }
}

}  // namespace preciquant
