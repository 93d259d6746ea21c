#include "TableReader.h"

#include <utility>

#include "TableFinder.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"

namespace preciquant::table {

TableReader::TableReader(const std::string& path, TableKind kind, Summary& summary) : summary_(summary) {
  FoundTable found = findTable(path, kind, summary);
  table_ = std::make_shared<Table>(Table{path, std::move(kind), {}, found.headerLine, 0, std::move(found.marks)});
  pieces_ = std::move(found.pieces);
  holdsText_ = std::move(found.holdsText);
  while (!piece_ || line() < found.headerLine) {
    if (piece_ && piece_->next()) {
      if (line() < found.headerLine && filledWidth() > 0) titleRows_.push_back(allCells());
    } else if (!takePiece()) {
      throw UnreadableInput(path, "the file has changed while it was read.");
    }
  }
  if (!table_->kind.titlesAreContent) summary_.dropped("title lines above a table's header", titleRows_.size());
  table_->header = Header(allCells());
  table_->marks.resize(header().size(), DecimalMark::Unknown);
  holdsText_.resize(header().size());
}

bool TableReader::takePiece() {
  if (piece_) reportTo(summary_);
  comments_ = repeatedHeaders_ = shortRows_ = 0;
  std::unique_ptr<Piece> piece = pieces_->next();
  shareRead_ = pieces_->shareRead();
  if (!piece) return false;
  piece_ = std::move(piece);
  return true;
}

bool TableReader::next() {
  while (!nextInPiece()) {
    if (!takePiece()) return false;
  }
  return true;
}

void TableReader::readInParallel(const std::function<std::function<void()>(RowReader&)>& parse) {
  // One reader feeds no more, and Parquet's limit on memory must not depend on the threads.
  constexpr std::size_t mostPieces = 24;
  bool isFirst = true;
  const auto read = [&]() -> ParallelStage {
    auto rows = std::make_shared<RowReader>(static_cast<const RowReader&>(*this));
    if (!std::exchange(isFirst, false)) rows->piece_ = pieces_->next();
    if (!rows->piece_) return {};
    return [this, rows, &parse, share = pieces_->shareRead()]() -> OrderedStage {
      return [this, rows, share, finish = parse(*rows)] {
        shareRead_ = share;
        rows->reportTo(summary_);
        finish();
      };
    };
  };
  pipeline(read, mostPieces);
}

}  // namespace preciquant::table
