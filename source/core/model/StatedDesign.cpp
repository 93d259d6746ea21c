#include <algorithm>
#include <map>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Layout.h"

namespace preciquant {
namespace {

/// The factors that describe samples, of those that any column has.
std::vector<std::string> statedFactors(const std::vector<Column>& columns) {
  std::vector<std::string> names{"Condition", "BioReplicate", "Mixture"};
  std::erase_if(names, [&](const std::string& name) {
    return std::ranges::all_of(columns, [&](const Column& column) { return column.factor(name).empty(); });
  });
  return names;
}

std::vector<std::string> valuesOf(const Column& column, const std::vector<std::string>& factors) {
  std::vector<std::string> values;
  values.reserve(factors.size());
  for (const std::string& name : factors) values.push_back(column.factor(name));
  return values;
}

}  // namespace

Layout layoutWithoutDesign(const std::vector<Column>& columns) {
  Layout layout;
  layout.assays.factorNames = statedFactors(columns);
  Dictionary runs;
  std::map<int, int> channelsOfRun;
  for (const Column& column : columns) {
    const int group = static_cast<int>(runs.add(column.run).index) + 1;
    layout.assayOfColumn.push_back(toIndex(layout.assays.size()));
    layout.fractionOfColumn.push_back(column.fraction);
    layout.assays.assays.push_back({column.name(), column.name(), group, ++channelsOfRun[group], column.channel,
                                    valuesOf(column, layout.assays.factorNames)});
  }
  return layout;
}

bool statesFractions(const std::vector<Column>& columns) {
  return std::ranges::any_of(
      columns, [&](const Column& column) { return column.factor("Fraction") != columns.front().factor("Fraction"); });
}

std::optional<Design> statedDesign(const std::vector<Column>& columns) {
  const std::vector<std::string> factors = statedFactors(columns);
  std::vector<DesignRow> rows;
  std::vector<std::string> fractions;
  std::vector<std::string> contents;
  std::map<std::string, int> channelsOfRun;
  for (const Column& column : columns) {
    const bool isPlex = !column.channel.empty();
    std::vector<std::string> parts = valuesOf(column, {"Experiment"});
    if (parts.front().empty())
      parts = valuesOf(column, isPlex ? std::vector<std::string>{"Mixture"}
                                      : std::vector<std::string>{"Condition", "BioReplicate", "Replicate"});
    std::erase(parts, "");
    if (parts.empty()) return std::nullopt;
    if (isPlex) parts.push_back(column.channel);
    const int place = ++channelsOfRun[column.run];
    rows.push_back({column.path, 1, 1, column.label > 0 ? column.label : place,
                    reporterName(column.channel).value_or(""), join(parts, "_"), valuesOf(column, factors)});
    fractions.push_back(column.factor("Fraction"));
    contents.push_back(rows.back().sample + '\t' + column.factor("TechRepMixture"));
  }
  numberFractions(rows, fractions);
  groupFractions(rows, contents);
  return Design("the input's own design", factors, std::move(rows));
}

}  // namespace preciquant
