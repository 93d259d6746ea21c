#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/formats/table/Cells.h"
#include "preciquant/formats/table/Header.h"
#include "preciquant/formats/table/Piece.h"
#include "preciquant/formats/table/RecordReader.h"

namespace preciquant::table {

/// The rows of one piece of a table, cell by cell.
class RowReader {
 public:
  /// Moves to the piece's next row that has content.
  bool nextInPiece();

  [[nodiscard]] const Header& header() const { return table_->header; }
  /// 0 in the first table, and 1 in the second.
  [[nodiscard]] int section() const { return table_->section; }
  /// Throws if two columns have the name.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view alternatives) const;
  [[nodiscard]] std::size_t require(std::string_view alternatives) const;

  [[nodiscard]] std::string_view text(std::size_t column) const {
    if (column >= piece_->cells.size()) return {};
    const std::string_view cell = piece_->cells[column];
    const auto isPlain = [](char c) { return c > '\'' && c <= 'z'; };
    return cell.empty() || (isPlain(cell.front()) && isPlain(cell.back())) ? cell : tidied(cell);
  }
  /// Empty for a missing value, and for an absent column.
  [[nodiscard]] std::string_view value(std::optional<std::size_t> column) const {
    const std::string_view cell = column ? text(*column) : std::string_view();
    return cell.empty() || isDigit(cell.front()) || !isMissingMarker(cell) ? cell : std::string_view();
  }
  /// NaN for a missing value, and for an absent column.
  [[nodiscard]] double number(std::optional<std::size_t> column) const;
  /// A whole number in the range, or `fallback` for a missing value.
  [[nodiscard]] int wholeNumber(std::optional<std::size_t> column, int low, int high,
                                std::optional<int> fallback = {}) const;

  [[nodiscard]] const std::string& path() const { return table_->path; }
  [[nodiscard]] std::size_t line() const { return piece_->line; }
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail(std::size_t column, const std::string& cause) const;

 private:
  friend class TableReader;

  struct Table {
    std::string path;
    TableKind kind;
    Header header{};
    std::size_t headerLine = 0;
    int section = 0;
    std::vector<DecimalMark> marks{};
    std::size_t leastWidth = 0;
  };

  [[nodiscard]] std::string_view tidied(std::string_view cell) const;
  [[nodiscard]] double anyNumber(std::optional<std::size_t> column) const;
  [[nodiscard]] std::size_t filledWidth() const;
  [[nodiscard]] std::vector<std::string> allCells() const;
  [[nodiscard]] bool isPlainlyData() const;
  [[nodiscard]] bool repeatsHeader(std::size_t width) const;
  void checkWidth(std::size_t width);
  void reportTo(Summary& summary) const;

  std::shared_ptr<Table> table_;
  std::shared_ptr<Piece> piece_;
  std::size_t comments_ = 0;
  std::size_t repeatedHeaders_ = 0;
  std::size_t shortRows_ = 0;
};

/// Reads a table as people and programs save them: as delimited text, a workbook or Parquet. Every table that a tool
/// reads goes through here.
class TableReader : public RowReader {
 public:
  TableReader(const std::string& path, TableKind kind, Summary& summary);

  /// Moves to the next row that has content.
  bool next();
  /// Calls `parse` for the pieces of the remaining rows on all threads, and then what it returns, in the file's order.
  /// The cells' text lives until then.
  void readInParallel(const std::function<std::function<void()>(RowReader&)>& parse);

  /// Before the first row: promises to read only so much of each column.
  void use(std::span<const ColumnUse> columns) { pieces_->use(columns); }
  /// Some programs leave out a row's trailing empty cells. A row of fewer than `leastWidth` is still an error.
  void allowShortRows(std::size_t leastWidth) { table_->leastWidth = leastWidth; }
  void expectNoLaterHeader() { table_->kind.isLaterHeader = {}; }

  /// Whether the column's first rows have text, and no number.
  [[nodiscard]] bool holdsText(std::size_t column) const { return holdsText_[column]; }
  [[nodiscard]] double shareRead() const { return shareRead_; }
  /// What stands above the header, line by line and cell by cell.
  [[nodiscard]] const std::vector<std::vector<std::string>>& titleRows() const { return titleRows_; }

 private:
  bool takePiece();

  Summary& summary_;
  std::unique_ptr<PieceSource> pieces_;
  std::vector<bool> holdsText_;
  std::vector<std::vector<std::string>> titleRows_;
  double shareRead_ = 0;
};

}  // namespace preciquant::table
