#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace preciquant::table {

/// Some consecutive rows, which one thread can walk on its own. The cells' text lives as long as the piece.
class Piece {
 public:
  Piece() = default;
  virtual ~Piece() = default;
  Piece(const Piece&) = delete;
  Piece& operator=(const Piece&) = delete;

  virtual bool next() = 0;

  std::vector<std::string_view> cells;  ///< Valid UTF-8.
  /// Where the file stores numbers, those of the row. Their cells hold `storedNumber`.
  std::vector<double> numbers;
  static constexpr std::string_view storedNumber{"\0", 1};

  std::size_t line = 0;
  bool needsTrimming = false;  ///< Left to whoever reads a cell, since most are never read.
  bool endsWithoutNewline = false;
  bool sawLegacyEncoding = false;
  bool sawCellOverLines = false;
};

enum class ColumnUse { Text, Number, None };

class PieceSource {
 public:
  PieceSource() = default;
  virtual ~PieceSource() = default;
  PieceSource(const PieceSource&) = delete;
  PieceSource& operator=(const PieceSource&) = delete;

  /// Null at the end.
  virtual std::unique_ptr<Piece> next() = 0;
  [[nodiscard]] virtual double shareRead() const = 0;
  /// Lets a file that is stored by columns skip some. It holds for the pieces after the header.
  virtual void use(std::span<const ColumnUse> /*columns*/) {}
};

}  // namespace preciquant::table
