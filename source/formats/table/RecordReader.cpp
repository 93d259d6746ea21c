#include "preciquant/formats/table/RecordReader.h"

#include <algorithm>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::table {
namespace {

bool isLineEnd(char c) { return c == '\n' || c == '\r'; }

/// A spreadsheet may have quoted a comment, or moved it to the right.
bool isMovedComment(const std::vector<std::string>& cells) {
  const auto isFilled = [](const std::string& cell) { return !cell.empty(); };
  return std::ranges::count_if(cells, isFilled) == 1 && std::ranges::find_if(cells, isFilled)->starts_with("# ");
}

}  // namespace

void RecordReader::refill() {
  buffer_.erase(0, position_);
  position_ = 0;
  if (buffer_.size() > longestRecord) {
    throw MalformedInput(
        file_.path(), nextLine_,
        "the line is longer than the limit of 16 MB. Is this a text table, and is every quote closed?");
  }
  atEnd_ = !file_.read(buffer_, std::max<std::size_t>(buffer_.size(), 1U << 16U));
}

std::size_t RecordReader::closingQuote(std::size_t opening) const {
  std::size_t quote = buffer_.find('"', opening + 1);
  while (quote != std::string::npos && buffer_[quote + 1] == '"') quote = buffer_.find('"', quote + 2);
  return quote;
}

bool RecordReader::parseCell(std::size_t& at, std::string& cell) {
  const auto endsCell = [&](std::size_t i) {
    return i == buffer_.size() || buffer_[i] == format_.delimiter || isLineEnd(buffer_[i]);
  };
  while (buffer_[at] == ' ') ++at;
  if (format_.quotes && buffer_[at] == '"') {
    const std::size_t closing = closingQuote(at);
    std::size_t after = closing == std::string::npos ? buffer_.size() : closing + 1;
    while (buffer_[after] == ' ') ++after;
    if (after == buffer_.size() && !atEnd_) return false;
    // A quote that does not enclose the whole cell is an ordinary character.
    if (closing != std::string::npos && endsCell(after)) {
      cell.clear();
      for (std::size_t i = at + 1; i < closing; i += buffer_[i] == '"' ? 2 : 1) cell += buffer_[i];
      at = after;
      return true;
    }
  }
  const std::size_t begin = at;
  while (!endsCell(at)) ++at;
  cell = trimmed(std::string_view(buffer_).substr(begin, at - begin));
  return at < buffer_.size() || atEnd_;
}

bool RecordReader::parseRecord() {
  std::size_t at = position_;
  std::size_t count = 0;
  if (format_.comments && buffer_[at] == '#') {
    at = std::min(buffer_.find_first_of("\r\n", at), buffer_.size());
  } else {
    for (bool more = true; more; at += more ? 1 : 0) {
      if (count == mostCells)
        throw MalformedInput(file_.path(), nextLine_, "the line has more cells than the limit of 262,144.");
      if (count == cells_.size()) cells_.emplace_back();
      if (!parseCell(at, cells_[count++])) return false;
      more = buffer_[at] == format_.delimiter;
    }
  }
  if (at + 1 >= buffer_.size() && !atEnd_) return false;  // A line feed may follow a carriage return.
  cells_.resize(count);
  if (format_.comments && isMovedComment(cells_)) cells_.clear();

  const std::string_view record = std::string_view(buffer_).substr(position_, at - position_);
  line_ = nextLine_++;
  if (record.find('\0') != std::string_view::npos)
    throw MalformedInput(file_.path(), line_, "this is binary data, not a text table.");
  if (record.find('\n') != std::string_view::npos) {
    cellOverLines_ = true;
    nextLine_ += std::ranges::count(record, '\n');
  }
  if (!io::isValidUtf8(record)) {
    legacyEncoding_ = true;
    for (std::string& cell : cells_) {
      if (io::repairEncoding(cell)) cell = std::string(trimmed(cell));
    }
  }
  unterminated_ = at == buffer_.size();
  position_ = std::min(buffer_.size(), at + (buffer_.compare(at, 2, "\r\n") == 0 ? 2 : 1));
  return true;
}

bool RecordReader::next() {
  while (position_ < buffer_.size() || !atEnd_) {
    if (position_ < buffer_.size() && parseRecord()) return true;
    refill();
  }
  return false;
}

}  // namespace preciquant::table
