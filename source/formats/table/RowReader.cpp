#include <cmath>

#include "TableReader.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/ShortDecimal.h"
#include "preciquant/core/base/Types.h"

namespace preciquant::table {

std::string_view RowReader::tidied(std::string_view cell) const {
  return unguardFormula(piece_->needsTrimming ? trimmed(cell) : cell);
}

std::size_t RowReader::filledWidth() const {
  std::size_t width = piece_->cells.size();
  while (width > 0 && text(width - 1).empty()) --width;
  return width;
}

std::vector<std::string> RowReader::allCells() const {
  std::vector<std::string> cells;
  for (const std::string_view cell : piece_->cells) cells.emplace_back(piece_->needsTrimming ? trimmed(cell) : cell);
  return cells;
}

bool RowReader::repeatsHeader(std::size_t width) const {
  if (width != header().size()) return false;
  for (std::size_t c = 0; c < width; ++c) {
    if (text(c) != header().names()[c]) return false;
  }
  return true;
}

void RowReader::checkWidth(std::size_t width) {
  const std::size_t count = piece_->cells.size();
  const auto refuse = [&](const std::string& advice) {
    fail("the row has " + std::to_string(count) + " cells, but the header has " + std::to_string(header().size()) +
         ". " + advice);
  };
  if (width > header().size()) refuse("Text or a decimal comma that contains the delimiter needs quotes.");
  if (count >= header().size() || table_->kind.padShortRows) return;
  if (piece_->endsWithoutNewline) refuse("The file seems to be truncated.");
  if (table_->leastWidth == 0 || count < table_->leastWidth) refuse("Write NA for a missing value.");
  ++shortRows_;
}

/// Most rows show by their first filled cell that they are data.
bool RowReader::isPlainlyData() const {
  if (piece_->cells.size() != header().size() || table_->kind.isLaterHeader) return false;
  for (std::size_t c = 0; c < header().size(); ++c) {
    if (const std::string_view cell = text(c); !cell.empty()) return cell.front() != '#' && cell != header().names()[c];
  }
  return false;
}

bool RowReader::nextInPiece() {
  const TableKind& kind = table_->kind;
  while (piece_->next()) {
    if (isPlainlyData()) return true;
    const std::size_t width = filledWidth();
    if (width == 0) continue;
    if (text(0).starts_with('#') && (kind.comments || (width == 1 && header().size() > 1))) {
      if (!kind.comments) ++comments_;
    } else if (repeatsHeader(width)) {
      ++repeatedHeaders_;
    } else if (section() == 0 && kind.isLaterHeader && kind.isLaterHeader(Header(allCells()))) {
      table_->header = Header(allCells());
      table_->headerLine = line();
      table_->marks.assign(header().size(), DecimalMark::Unknown);
      ++table_->section;
    } else {
      if (piece_->cells.size() != header().size()) checkWidth(width);
      return true;
    }
  }
  return false;
}

void RowReader::reportTo(Summary& summary) const {
  summary.dropped("comment lines", comments_);
  summary.dropped("repeated header lines", repeatedHeaders_);
  summary.read("rows that end before their last, empty cells", shortRows_);
  if (piece_->sawLegacyEncoding)
    summary.warn(path() + " is not UTF-8, and was read as Windows-1252. Check names with accents.");
  if (piece_->sawCellOverLines)
    summary.warn(path() + " has a quoted cell that spans lines. Check that no quote is left open.");
}

std::optional<std::size_t> RowReader::find(std::string_view alternatives) const {
  const std::vector<std::size_t> columns = header().findAll(alternatives);
  if (columns.size() > 1) {
    throw MalformedInput(path(), table_->headerLine,
                         "columns " + std::to_string(columns[0] + 1) + " and " + std::to_string(columns[1] + 1) +
                             " are both named " + inQuotes(header().names()[columns[0]]) + ". Remove or rename one.");
  }
  return columns.empty() ? std::nullopt : std::optional(columns.front());
}

std::size_t RowReader::require(std::string_view alternatives) const {
  if (const auto column = find(alternatives)) return *column;
  throw MalformedInput(path(), table_->headerLine,
                       "the column " + inQuotes(split(alternatives, "|").front()) +
                           " is missing. The header has: " + listed(header().names(), 20) + ".");
}

double RowReader::number(std::optional<std::size_t> column) const {
  if (!column || *column >= piece_->cells.size()) return missing;
  const std::string_view cell = piece_->cells[*column];
  if (!piece_->numbers.empty() && cell.size() == 1 && cell.front() == Piece::storedNumber.front())
    return piece_->numbers[*column];
  const double plain = parseShortDecimal(cell);
  return plain >= 0 && table_->marks[*column] != DecimalMark::Comma ? plain : anyNumber(column);
}

double RowReader::anyNumber(std::optional<std::size_t> column) const {
  std::string_view cell = value(column);
  if (cell.empty()) return missing;
  if (!piece_->needsTrimming) cell = trimmed(cell);
  if (cell.empty()) return missing;
  const DecimalMark mark = table_->marks[*column];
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

int RowReader::wholeNumber(std::optional<std::size_t> column, int low, int high, std::optional<int> fallback) const {
  const double parsed = number(column);
  if (isMissing(parsed) && fallback) return *fallback;
  if (parsed >= low && parsed <= high && parsed == static_cast<int>(parsed)) return static_cast<int>(parsed);
  fail(column.value(), "expected a whole number from " + std::to_string(low) + " to " + std::to_string(high) +
                           ", but found " + inQuotes(text(*column)) + ".");
}

void RowReader::fail(const std::string& cause) const { throw MalformedInput(path(), line(), cause); }

void RowReader::fail(std::size_t column, const std::string& cause) const {
  fail("column " + inQuotes(header().names()[column]) + ": " + cause);
}

}  // namespace preciquant::table
