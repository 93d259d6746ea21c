#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/formats/table/Cells.h"
#include "preciquant/formats/table/RecordReader.h"

namespace preciquant::table {

/// The names of a table's columns. Case, spaces and punctuation do not matter in a search.
class Header {
 public:
  Header() = default;
  explicit Header(std::vector<std::string> names);

  [[nodiscard]] bool has(std::string_view name) const;
  /// All columns of the first of the '|'-separated alternatives that occurs.
  [[nodiscard]] std::vector<std::size_t> findAll(std::string_view alternatives) const;
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::size_t size() const { return names_.size(); }

 private:
  std::vector<std::string> names_;
  std::vector<std::string> looseNames_;
};

struct TableKind {
  std::string description;  ///< For the message when no header is found: "a design with the columns ...".
  std::function<bool(const Header&)> isHeader;
  bool comments = false;          ///< Skip lines that start with '#'.
  bool padShortRows = false;      ///< Otherwise a short row is an error, since its cells may have shifted.
  bool titlesAreContent = false;  ///< The caller reads the rows above the header, so they are not counted as dropped.
  /// Recognises the header of a second table in the same file.
  std::function<bool(const Header&)> isLaterHeader{};
};

/// Reads a table row by row, as people and programs save them. It finds the delimiter, the header below any title
/// rows, and each column's decimal mark. Every table that a tool reads goes through here.
class TableReader {
 public:
  TableReader(const std::string& path, TableKind kind, Summary& summary);

  /// Moves to the next row that has content.
  bool next();

  [[nodiscard]] const Header& header() const { return header_; }
  /// 0 in the first table, and 1 in the second.
  [[nodiscard]] int section() const { return section_; }
  /// Throws if two columns have the name.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view alternatives) const;
  [[nodiscard]] std::size_t require(std::string_view alternatives) const;

  [[nodiscard]] std::string_view text(std::size_t column) const;
  /// Empty for a missing value, and for an absent column.
  [[nodiscard]] std::string_view value(std::optional<std::size_t> column) const;
  /// NaN for a missing value, and for an absent column.
  [[nodiscard]] double number(std::optional<std::size_t> column) const;
  /// A whole number in the range, or `fallback` for a missing value.
  [[nodiscard]] int wholeNumber(std::optional<std::size_t> column, int low, int high,
                                std::optional<int> fallback = {}) const;

  [[nodiscard]] const std::string& path() const { return records_->file().path(); }
  [[nodiscard]] std::size_t line() const { return records_->line(); }
  [[nodiscard]] double shareRead() const { return records_->file().shareRead(); }
  /// What stands above the header, line by line and cell by cell.
  [[nodiscard]] const std::vector<std::vector<std::string>>& titleRows() const { return titleRows_; }

  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail(std::size_t column, const std::string& cause) const;

 private:
  void checkWidth();
  void learnDecimalMarks(const std::string& path, RecordReader::Format format);

  TableKind kind_;
  Summary& summary_;
  std::unique_ptr<RecordReader> records_;
  Header header_;
  std::size_t headerLine_ = 0;
  int section_ = 0;
  std::vector<std::vector<std::string>> titleRows_;
  std::vector<DecimalMark> marks_;
};

}  // namespace preciquant::table
