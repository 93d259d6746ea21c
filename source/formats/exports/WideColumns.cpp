#include "WideColumns.h"

#include <algorithm>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"

namespace preciquant::exports {
namespace {

/// The columns that end as the light one does, such as "heavy Area" beside "light Area".
std::vector<WideColumn> areaColumns(const table::Header& header, const Dialect& dialect) {
  const std::vector<std::size_t> light = header.findAll(dialect.required.back().names);
  if (light.empty()) return {};
  const std::string suffix = looseName(header.names()[light.front()]).substr(std::string_view("light").size());
  std::vector<WideColumn> columns;
  for (std::size_t c = 0; c < header.size(); ++c) {
    const std::string name = looseName(header.names()[c]);
    const std::string label = name.substr(0, name.size() - std::min(name.size(), suffix.size()));
    if (name.ends_with(suffix) && !label.empty() && !label.ends_with("total") && !label.ends_with("normalized"))
      columns.push_back({label, c});
  }
  return columns;
}

std::vector<WideColumn> reporterColumns(const table::Header& header, const std::string& prefix) {
  std::vector<WideColumn> columns;
  for (std::size_t c = 0; c < header.size(); ++c) {
    const std::string name = looseName(header.names()[c]);
    if (!name.starts_with(prefix)) continue;
    std::string rest = name.substr(prefix.size());
    if (rest.starts_with('x')) rest.erase(0, 1);  // R puts it before a name that starts with a digit.
    if (rest.empty() || !isDigit(rest.front())) continue;
    if (const auto reporter = reporterName(rest)) {
      columns.push_back({*reporter, c});
    } else if (!prefix.empty() && rest.size() <= 2 && isDigit(rest.back())) {
      columns.push_back({std::to_string(columns.size() + 1), c});  // Some versions count from 0.
    }
  }
  return columns;
}

/// 0 if the header has none of the names.
std::size_t placeAfter(const table::Header& header, std::string_view names) {
  std::size_t place = 0;
  for (const std::string_view name : split(names, "|")) {
    for (const std::size_t c : header.findAll(name)) place = std::max(place, c + 1);
  }
  return place;
}

std::vector<WideColumn> trailingColumns(const table::Header& header, std::string_view prefix, std::string_view after) {
  const std::string pattern = std::string(prefix) + " *";
  std::vector<WideColumn> columns;
  for (std::size_t c = placeAfter(header, after); c > 0 && c < header.size(); ++c) {
    if (const auto sample = header.match(c, pattern))
      columns.push_back({std::to_string(columns.size() + 1), c, {}, *sample});
  }
  // A label-free table may have further columns too, but no mark of use, and none that are named for channels.
  const bool isCertain =
      !prefix.empty() || header.has("Quan Usage|Is Used") ||
      std::ranges::all_of(columns, [](const WideColumn& column) { return reporterName(column.sample).has_value(); });
  return isCertain ? columns : std::vector<WideColumn>();
}

TextMap<std::size_t> columnsByRun(const table::Header& header, std::string_view pattern) {
  TextMap<std::size_t> columns;
  for (std::size_t c = 0; c < header.size() && !pattern.empty(); ++c) {
    if (const auto run = header.match(c, pattern)) columns.emplace(*run, c);
  }
  return columns;
}

void addTimesAndMasses(const WideColumns& wide, const table::Header& header, std::vector<WideColumn>& columns) {
  const TextMap<std::size_t> times = columnsByRun(header, wide.rt.names);
  const TextMap<std::size_t> masses = columnsByRun(header, wide.mz);
  for (WideColumn& column : columns) {
    if (const auto found = times.find(column.run); found != times.end()) column.rt = found->second;
    if (const auto found = masses.find(column.run); found != masses.end()) column.mz = found->second;
  }
  // Averages over groups of runs have no m/z of their own.
  if (std::ranges::any_of(columns, [](const WideColumn& column) { return column.mz.has_value(); }))
    std::erase_if(columns, [](const WideColumn& column) { return !column.mz; });
}

std::vector<WideColumn> patternColumns(const Dialect& dialect, const table::Header& header) {
  const WideColumns& wide = dialect.wide;
  std::vector<bool> isTaken(header.size());
  const auto take = [&](std::string_view names) {
    for (const std::string_view name : split(names, "|")) {
      for (const std::size_t c : header.findAll(name)) isTaken[c] = true;
    }
  };
  for (const FieldColumn& field : dialect.required) take(field.names);
  for (const FieldColumn& field : dialect.optional) take(field.names);
  for (const Exclusion& exclusion : dialect.exclusions) take(exclusion.names);

  std::vector<WideColumn> columns;
  for (std::size_t c = placeAfter(header, wide.after); c < header.size(); ++c) {
    for (const auto& [pattern, label] : wide.patterns) {
      std::optional<std::string> run = isTaken[c] ? std::nullopt : header.match(c, pattern);
      if (!run || header.matchesAny(c, wide.except)) continue;
      if (run->starts_with('[') && contains(*run, "] "))
        run->erase(0, run->find("] ") + 2);  // Spectronaut numbers them.
      columns.push_back({std::string(label), c, *run});
      break;
    }
  }
  const auto has = [&](std::string_view label) {
    return std::ranges::find(columns, label, &WideColumn::channel) != columns.end();
  };
  if (!wide.patterns.front().label.empty() && !(has("light") && has("heavy"))) return {};
  addTimesAndMasses(wide, header, columns);
  return columns;
}

std::vector<WideColumn> discovererColumns(const table::Header& header, bool wantsReporters) {
  std::vector<WideColumn> columns;
  for (std::size_t c = 0; c < header.size(); ++c) {
    const std::vector<std::string_view> parts = split(header.names()[c], ":,. _");
    if (parts.size() < 2 || !isOneOf(parts[0], "abundance") || !parts[1].starts_with('F') ||
        !parseDouble(parts[1].substr(1)))
      continue;
    const std::string_view third = parts.size() > 2 ? parts[2] : "";
    const std::optional<std::string> reporter = reporterName(third);
    if (reporter.has_value() != wantsReporters) continue;
    columns.push_back(
        {reporter.value_or(isOneOf(third, "light|medium|heavy") ? lowerCase(third) : ""), c, std::string(parts[1])});
  }
  return columns;
}

}  // namespace

std::vector<WideColumn> findWideColumns(const Dialect& dialect, const table::Header& header) {
  using enum WideColumns::Kind;
  if (dialect.wide.kind == Areas) return areaColumns(header, dialect);
  if (dialect.wide.kind == Patterns) return patternColumns(dialect, header);
  if (dialect.wide.kind == Discoverer) return discovererColumns(header, dialect.acquisition == Acquisition::Isobaric);
  for (const std::string_view prefix : dialect.wide.prefixes) {
    auto columns = dialect.wide.kind == Reporters ? reporterColumns(header, looseName(prefix))
                                                  : trailingColumns(header, prefix, dialect.wide.after);
    if (columns.size() > 1) return columns;
  }
  return {};
}

}  // namespace preciquant::exports
