#include "RecordReader.h"

#include "preciquant/core/base/Text.h"

namespace preciquant::table {

bool RecordReader::next() {
  while (!piece_ || !piece_->next()) {
    piece_ = pieces_.next();
    if (!piece_) return false;
  }
  cells_.resize(piece_->cells.size());
  for (std::size_t c = 0; c < cells_.size(); ++c)
    cells_[c] = piece_->needsTrimming ? trimmed(piece_->cells[c]) : piece_->cells[c];
  line_ = piece_->line;
  unterminated_ = piece_->endsWithoutNewline;
  legacyEncoding_ |= piece_->sawLegacyEncoding;
  cellOverLines_ |= piece_->sawCellOverLines;
  return true;
}

}  // namespace preciquant::table
