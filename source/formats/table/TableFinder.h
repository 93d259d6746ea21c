#pragma once

#include <memory>
#include <string>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/formats/table/Cells.h"
#include "preciquant/formats/table/Header.h"
#include "preciquant/formats/table/Piece.h"

namespace preciquant::table {

struct FoundTable {
  std::unique_ptr<PieceSource> pieces;  ///< From the top of the file.
  std::size_t headerLine = 0;
  std::vector<DecimalMark> marks;  ///< By column.
  std::vector<bool> holdsText;     ///< By column: its first rows have text, and no number.
};

/// Finds the sheet, the delimiter, the header below any title rows, and each column's decimal mark.
FoundTable findTable(const std::string& path, const TableKind& kind, Summary& summary);

}  // namespace preciquant::table
