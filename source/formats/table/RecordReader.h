#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "preciquant/formats/io/InputFile.h"

namespace preciquant::table {

/// Splits delimited text into records, with any line ending and with quotes as in RFC 4180.
class RecordReader {
 public:
  static constexpr std::size_t longestRecord = std::size_t{16} << 20U;
  static constexpr std::size_t mostCells = std::size_t{1} << 18U;

  struct Format {
    char delimiter = '\t';
    bool quotes = true;
    bool comments = false;  ///< A line that starts with '#' is then a record of no cells.
  };

  RecordReader(const std::string& path, Format format) : file_(path), format_(format) {}

  /// Cells are trimmed unless quoted, and are valid UTF-8.
  bool next();

  [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] bool endsWithoutNewline() const { return unterminated_; }
  [[nodiscard]] bool sawLegacyEncoding() const { return legacyEncoding_; }
  [[nodiscard]] bool sawCellOverLines() const { return cellOverLines_; }
  [[nodiscard]] const io::InputFile& file() const { return file_; }

 private:
  /// Each returns false if the buffer ends before the outcome is known.
  bool parseRecord();
  bool parseCell(std::size_t& at, std::string& cell);
  [[nodiscard]] std::size_t closingQuote(std::size_t opening) const;
  void refill();

  io::InputFile file_;
  Format format_;
  std::string buffer_;
  std::size_t position_ = 0;
  bool atEnd_ = false;
  std::vector<std::string> cells_;
  std::size_t line_ = 0;
  std::size_t nextLine_ = 1;
  bool unterminated_ = false;
  bool legacyEncoding_ = false;
  bool cellOverLines_ = false;
};

}  // namespace preciquant::table
