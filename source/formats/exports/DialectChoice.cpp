#include "DialectChoice.h"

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

std::vector<WideColumn> trailingColumns(const table::Header& header, const std::string& prefix,
                                        std::string_view after) {
  const std::vector<std::size_t> last = header.findAll(after);
  std::vector<WideColumn> columns;
  for (std::size_t c = last.empty() ? header.size() : last.back() + 1; c < header.size(); ++c) {
    const std::string name = looseName(header.names()[c]);
    if (!name.empty() && name.starts_with(prefix)) columns.push_back({std::to_string(columns.size() + 1), c});
  }
  return columns;
}

double absentShare(const Dialect& dialect, const table::Header& header) {
  if (dialect.acquisition == Acquisition::Isobaric && dialect.wide.kind != WideColumns::Kind::None &&
      findWideColumns(dialect, header).empty())
    return 1;
  const auto absent =
      std::ranges::count_if(dialect.required, [&](const FieldColumn& column) { return !header.has(column.names); });
  return static_cast<double>(absent) / static_cast<double>(dialect.required.size());
}

}  // namespace

std::vector<WideColumn> findWideColumns(const Dialect& dialect, const table::Header& header) {
  if (dialect.wide.kind == WideColumns::Kind::Areas) return areaColumns(header, dialect);
  for (const std::string_view prefix : dialect.wide.prefixes) {
    auto columns = dialect.wide.kind == WideColumns::Kind::Reporters
                       ? reporterColumns(header, looseName(prefix))
                       : trailingColumns(header, looseName(prefix), dialect.wide.after);
    if (columns.size() > 1) return columns;
  }
  return {};
}

const Dialect* closestDialect(const table::Header& header, Acquisition wanted) {
  // A short list of columns is easily nearly met, so what counts is the share that is absent.
  const Dialect& best = *std::ranges::min_element(dialects(), {}, [&](const Dialect& dialect) {
    const double absent = absentShare(dialect, header);
    return std::pair(absent, absent > 0 && dialect.acquisition != wanted);
  });
  constexpr double overAThird = 0.34;
  return absentShare(best, header) < overAThird ? &best : nullptr;
}

}  // namespace preciquant::exports
