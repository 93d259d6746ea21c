#pragma once

#include <memory>
#include <string>
#include <vector>

#include "preciquant/formats/io/InputFile.h"
#include "preciquant/formats/table/TextPieces.h"

namespace preciquant::table {

/// Delimited text, record by record, for a file that has no header.
class RecordReader {
 public:
  static constexpr std::size_t longestRecord = longestTextRecord;
  static constexpr std::size_t mostCells = mostTextCells;
  using Format = TextFormat;

  /// Reads `text` in place of the file, if there is any.
  RecordReader(const std::string& path, Format format, std::shared_ptr<const std::string> text = {})
      : pieces_(path, format, std::move(text)) {}

  /// Cells are trimmed unless quoted, and are valid UTF-8.
  bool next();

  [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] bool endsWithoutNewline() const { return unterminated_; }
  [[nodiscard]] bool sawLegacyEncoding() const { return legacyEncoding_; }
  [[nodiscard]] bool sawCellOverLines() const { return cellOverLines_; }
  [[nodiscard]] const io::InputFile& file() const { return pieces_.file(); }

 private:
  TextPieces pieces_;
  std::unique_ptr<Piece> piece_;
  std::vector<std::string> cells_;
  std::size_t line_ = 0;
  bool unterminated_ = false;
  bool legacyEncoding_ = false;
  bool cellOverLines_ = false;
};

}  // namespace preciquant::table
