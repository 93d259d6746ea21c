#include "preciquant/formats/table/TableReader.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/base/Types.h"

namespace preciquant::table {
namespace {

/// Up to the last cell that has content.
std::size_t usedWidth(const std::vector<std::string>& cells) {
  return cells.rend() -
         std::find_if(cells.rbegin(), cells.rend(), [](const std::string& cell) { return !cell.empty(); });
}

struct HeaderPlace {
  RecordReader::Format format;
  std::size_t line = 0;
  std::size_t width = 0;
};

HeaderPlace findHeader(const std::string& path, const TableKind& kind) {
  constexpr std::size_t mostTitleLines = 500;
  HeaderPlace best;
  std::vector<std::string> widest;
  for (const char delimiter : {'\t', ',', ';'}) {
    const RecordReader::Format format{delimiter, true, kind.comments};
    RecordReader records(path, format);
    for (int filled = 0; records.next() && records.line() <= mostTitleLines;) {
      const std::size_t width = usedWidth(records.cells());
      if (width > 0 && ++filled <= 3 && width > widest.size()) widest = records.cells();
      // A title may mention a column by name, but the header is wider.
      if (width <= best.width || !kind.isHeader(Header(records.cells()))) continue;
      best = {format, records.line(), width};
      if (kind.isLaterHeader) break;
    }
  }
  if (best.width > 0) return best;
  if (widest.empty()) throw EmptyInput(path, "the file has no content.");
  throw MalformedInput(path, "expected " + kind.description +
                                 ", separated by tabs, commas or semicolons. The file starts with: " + listed(widest) +
                                 ".");
}

}  // namespace

Header::Header(std::vector<std::string> names) : names_(std::move(names)) {
  names_.resize(usedWidth(names_));
  for (std::string& name : names_) {
    name = std::string(unguardFormula(name));
    looseNames_.push_back(looseName(name));
  }
}

bool Header::has(std::string_view name) const { return !findAll(name).empty(); }

std::vector<std::size_t> Header::findAll(std::string_view alternatives) const {
  std::vector<std::size_t> columns;
  for (const std::string_view name : split(alternatives, "|")) {
    const std::string key = looseName(name);
    for (std::size_t c = 0; c < size(); ++c) {
      if (looseNames_[c] == key) columns.push_back(c);
    }
    if (columns.size() > 1 && std::ranges::count(names_, name) == 1) {  // "Proteins" beside "# Proteins"
      std::erase_if(columns, [&](std::size_t c) {
        return names_[c] != name && !looseNames_[c].empty() && !isLetter(names_[c].front());
      });
    }
    if (!columns.empty()) break;
  }
  return columns;
}

TableReader::TableReader(const std::string& path, TableKind kind, Summary& summary)
    : kind_(std::move(kind)), summary_(summary) {
  const HeaderPlace place = findHeader(path, kind_);
  records_ = std::make_unique<RecordReader>(path, place.format);
  while (records_->next() && records_->line() < place.line) {
    if (usedWidth(records_->cells()) > 0) titleRows_.push_back(records_->cells());
  }
  if (!kind_.titlesAreContent) summary_.dropped("title lines above a table's header", titleRows_.size());
  header_ = Header(records_->cells());
  headerLine_ = place.line;
  learnDecimalMarks(path, place.format);
}

void TableReader::learnDecimalMarks(const std::string& path, RecordReader::Format format) {
  constexpr std::size_t sampledCells = 100000;
  marks_.assign(header_.size(), DecimalMark::Unknown);
  RecordReader sample(path, format);
  for (std::size_t seen = 0; seen < sampledCells && sample.next(); seen += sample.cells().size() + 1) {
    if (sample.line() <= headerLine_) continue;
    for (std::size_t c = 0; c < std::min(marks_.size(), sample.cells().size()); ++c) {
      if (marks_[c] == DecimalMark::Unknown) marks_[c] = provenMark(sample.cells()[c]);
    }
  }
  // A column that proves nothing follows the others, if they agree.
  const bool points = std::ranges::count(marks_, DecimalMark::Point) > 0;
  const bool commas = std::ranges::count(marks_, DecimalMark::Comma) > 0;
  if (points != commas)
    std::ranges::replace(marks_, DecimalMark::Unknown, points ? DecimalMark::Point : DecimalMark::Comma);
}

void TableReader::checkWidth() {
  const std::vector<std::string>& cells = records_->cells();
  const std::string widths =
      std::to_string(cells.size()) + " cells, but the header has " + std::to_string(header_.size());
  if (usedWidth(cells) > header_.size()) {
    fail("the row has " + widths + ". Text or a decimal comma that contains the delimiter needs quotes.");
  }
  if (cells.size() >= header_.size()) return;
  if (kind_.padShortRows) return;
  fail("the row has " + widths +
       (records_->endsWithoutNewline() ? ". The file seems to be truncated." : ". Write NA for a missing value."));
}

bool TableReader::next() {
  while (records_->next()) {
    const std::vector<std::string>& cells = records_->cells();
    const std::size_t width = usedWidth(cells);
    if (width == 0) continue;
    if (cells.front().starts_with('#') && (kind_.comments || (width == 1 && header_.size() > 1))) {
      if (!kind_.comments) summary_.dropped("comment lines", 1);
      continue;
    }
    if (width == header_.size() && std::equal(cells.begin(), cells.begin() + width, header_.names().begin())) {
      summary_.dropped("repeated header lines", 1);
    } else if (section_ == 0 && kind_.isLaterHeader && kind_.isLaterHeader(Header(cells))) {
      header_ = Header(cells);
      headerLine_ = line();
      marks_.assign(header_.size(), DecimalMark::Unknown);
      ++section_;
    } else {
      if (cells.size() != header_.size()) checkWidth();
      return true;
    }
  }
  if (records_->sawLegacyEncoding())
    summary_.warn(path() + " is not UTF-8, and was read as Windows-1252. Check names with accents.");
  if (records_->sawCellOverLines())
    summary_.warn(path() + " has a quoted cell that spans lines. Check that no quote is left open.");
  return false;
}

std::optional<std::size_t> TableReader::find(std::string_view alternatives) const {
  const std::vector<std::size_t> columns = header_.findAll(alternatives);
  if (columns.size() > 1) {
    throw MalformedInput(path(), headerLine_,
                         "columns " + std::to_string(columns[0] + 1) + " and " + std::to_string(columns[1] + 1) +
                             " are both named " + inQuotes(header_.names()[columns[0]]) + ". Remove or rename one.");
  }
  return columns.empty() ? std::nullopt : std::optional(columns.front());
}

std::size_t TableReader::require(std::string_view alternatives) const {
  if (const auto column = find(alternatives)) return *column;
  throw MalformedInput(path(), headerLine_,
                       "the column " + inQuotes(split(alternatives, "|").front()) +
                           " is missing. The header has: " + listed(header_.names(), 20) + ".");
}

std::string_view TableReader::text(std::size_t column) const {
  return column < records_->cells().size() ? unguardFormula(records_->cells()[column]) : std::string_view();
}

std::string_view TableReader::value(std::optional<std::size_t> column) const {
  const std::string_view cell = column ? text(*column) : std::string_view();
  return isMissingMarker(cell) ? std::string_view() : cell;
}

double TableReader::number(std::optional<std::size_t> column) const {
  const std::string_view cell = trimmed(value(column));
  if (cell.empty()) return missing;
  const DecimalMark mark = marks_[*column];
  if (const auto parsed = parseNumber(cell, mark)) return *parsed;
  if (mark == DecimalMark::Unknown && parseNumber(cell, DecimalMark::Comma)) {
    fail(*column, inQuotes(cell) +
                      " is ambiguous: its comma may be a decimal comma or group thousands. Save the numbers with "
                      "decimal points and no grouping.");
  }
  if (provenMark(cell) != DecimalMark::Unknown) {
    fail(*column,
         inQuotes(cell) +
             " has another decimal mark than the numbers before it. Use decimal points or decimal commas throughout.");
  }
  fail(*column, inQuotes(cell) + " is not a number.");
}

int TableReader::wholeNumber(std::optional<std::size_t> column, int low, int high, std::optional<int> fallback) const {
  const double parsed = number(column);
  if (isMissing(parsed) && fallback) return *fallback;
  if (parsed >= low && parsed <= high && parsed == std::round(parsed)) return static_cast<int>(parsed);
  fail(column.value(), "expected a whole number from " + std::to_string(low) + " to " + std::to_string(high) +
                           ", but found " + inQuotes(text(*column)) + ".");
}

void TableReader::fail(const std::string& cause) const { throw MalformedInput(path(), line(), cause); }

void TableReader::fail(std::size_t column, const std::string& cause) const {
  fail("column " + inQuotes(header_.names()[column]) + ": " + cause);
}

}  // namespace preciquant::table
