#include "DesignDraft.h"

#include <algorithm>
#include <map>

#include "preciquant/core/model/Column.h"

namespace preciquant::design {
namespace {

/// Factors are kept as text. One that is all numbers with decimal commas is rewritten with points.
void convertDecimalCommas(DesignDraft& draft) {
  const auto isCommaColumn = [&](std::size_t f, bool markIsKnown) {
    bool proven = markIsKnown;
    for (const DesignRow& row : draft.rows) {
      const std::string& cell = row.factors[f];
      if (!cell.empty() && !table::parseNumber(cell, table::DecimalMark::Comma)) return false;
      proven |= table::provenMark(cell) == table::DecimalMark::Comma;
    }
    return proven;
  };
  bool usesCommas = false;
  for (std::size_t f = 0; f < draft.factorNames.size(); ++f) usesCommas |= isCommaColumn(f, false);
  for (std::size_t f = 0; f < draft.factorNames.size(); ++f) {
    if (!isCommaColumn(f, usesCommas)) continue;
    for (DesignRow& row : draft.rows) {
      if (contains(row.factors[f], ","))
        row.factors[f] = formatNumber(table::parseNumber(row.factors[f], table::DecimalMark::Comma).value(), 15);
    }
  }
}

void dropNullsAmongNumbers(DesignDraft& draft, std::size_t f) {
  const auto isNumber = [&](const DesignRow& row) {
    return table::parseNumber(row.factors[f], table::DecimalMark::Point) ||
           table::parseNumber(row.factors[f], table::DecimalMark::Comma);
  };
  const auto isText = [&](const DesignRow& row) { return !isNumber(row) && !table::isMissingMarker(row.factors[f]); };
  if (std::ranges::any_of(draft.rows, isText) || std::ranges::none_of(draft.rows, isNumber)) return;
  for (DesignRow& row : draft.rows) {
    if (table::isMissingMarker(row.factors[f])) row.factors[f].clear();
  }
}

/// They are not merged, since "Aa" and "aa" are different genotypes.
void warnOfLookalikes(const DesignDraft& draft, std::size_t f, const std::string& path, Summary& summary) {
  std::map<std::string, std::string> firstSpelling;
  for (const DesignRow& row : draft.rows) {
    std::string key = lowerCase(row.factors[f]);
    std::erase_if(key, [](char c) { return c == ' ' || c == '_'; });
    const std::string& first = firstSpelling.try_emplace(key, row.factors[f]).first->second;
    if (first == row.factors[f]) continue;
    summary.warn(path + ": column " + inQuotes(draft.factorNames[f]) + " has " + inQuotes(row.factors[f]) + " beside " +
                 inQuotes(first) + ". They count as different levels. If they are one, spell them alike.");
  }
}

}  // namespace

std::vector<std::size_t> factorColumns(const table::TableReader& reader,
                                       const std::vector<std::optional<std::size_t>>& others) {
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < reader.header().size(); ++c) {
    const std::string& name = reader.header().names()[c];
    if (name.empty() || std::ranges::find(others, std::optional(c)) != others.end()) continue;
    if (std::ranges::count(reader.header().names(), name) > 1)
      reader.fail("the header has two columns named " + inQuotes(name) + ".");
    columns.push_back(c);
  }
  return columns;
}

std::string factorValue(const table::TableReader& reader, std::size_t column) {
  const std::string_view cell = reader.text(column);
  return std::string(isOneOf(cell, "null") || cell == "Na" || cell == "Nan" ? cell : reader.value(column));
}

void numberChannels(std::vector<DesignRow>& rows) {
  if (std::ranges::any_of(rows, [](const DesignRow& row) { return row.label > 1; })) return;
  std::vector<std::string> channels;
  for (const DesignRow& row : rows) {
    if (!row.channel.empty()) channels.push_back(row.channel);
  }
  const std::vector<std::string> kit = smallestKit(channels);
  for (DesignRow& row : rows) {
    if (!row.channel.empty())
      row.label = static_cast<int>(std::ranges::find(kit, channelKey(row.channel)) - kit.begin()) + 1;
  }
}

void tidyFactors(DesignDraft& draft, const std::string& path, Summary& summary) {
  for (std::size_t f = 0; f < draft.factorNames.size(); ++f) {
    dropNullsAmongNumbers(draft, f);
    warnOfLookalikes(draft, f, path, summary);
  }
  convertDecimalCommas(draft);
}

}  // namespace preciquant::design
