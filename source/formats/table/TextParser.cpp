#include <algorithm>
#include <cstdint>
#include <deque>
#include <utility>

#include "TextPieces.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/simd/Kernels.h"

namespace preciquant::table {
namespace {

/// A spreadsheet may have quoted a comment, or moved it to the right.
bool isMovedComment(const std::vector<std::string_view>& cells) {
  const auto isFilled = [](std::string_view cell) { return !cell.empty(); };
  return std::ranges::count_if(cells, isFilled) == 1 && std::ranges::find_if(cells, isFilled)->starts_with("# ");
}

class TextPiece final : public Piece {
 public:
  TextPiece(std::string path, std::string text, std::size_t firstLine, TextFormat format)
      : path_(std::move(path)), text_(std::move(text)), format_(format), nextLine_(firstLine) {}

  bool next() override {
    if (position_ == 0)
      isPlain_ = !format_.comments && !contains(text_, storedNumber) && !hasLoneReturn() && io::isValidUtf8(text_);
    if (position_ >= text_.size()) return false;
    line = nextLine_++;
    std::size_t end = isPlain_ ? std::min(text_.find('\n', position_), text_.size()) : position_;
    const std::string_view record(text_.data() + position_, end - position_);
    needsTrimming = isPlain_ && record.size() < mostTextCells && record.find('"') == std::string_view::npos;
    if (needsTrimming) {
      splitPlain(record);
    } else {
      end = parseAny();
    }
    endsWithoutNewline = end == text_.size();
    position_ = end + (text_[end] == '\r' && text_[end + 1] == '\n' ? 2 : 1);
    return true;
  }

 private:
  [[nodiscard]] bool hasLoneReturn() const {
    std::size_t at = text_.find('\r');
    while (at != std::string::npos && text_[at + 1] == '\n') at = text_.find('\r', at + 1);
    return at != std::string::npos;
  }

  void splitPlain(std::string_view record) {
    if (delimiters_.size() < record.size()) delimiters_.resize(record.size());
    const std::size_t count = simd::findAll(record, format_.delimiter, delimiters_);
    cells.resize(count + 1);
    std::size_t begin = 0;
    for (std::size_t k = 0; k < count; begin = delimiters_[k++] + 1)
      cells[k] = {&record[begin], delimiters_[k] - begin};
    cells[count] = record.substr(begin);
  }

  [[nodiscard]] bool endsCell(std::size_t at) const {
    return at == text_.size() || text_[at] == format_.delimiter || text_[at] == '\n' || text_[at] == '\r';
  }

  std::string_view unescaped(std::string_view quoted) {
    if (!contains(quoted, "\"")) return quoted;
    std::string& cell = rewritten_.emplace_back();
    for (std::size_t i = 0; i < quoted.size(); i += quoted[i] == '"' ? 2 : 1) cell += quoted[i];
    return cell;
  }

  std::string_view takeCell(std::size_t& at) {
    while (text_[at] == ' ') ++at;
    const std::size_t begin = at;
    const std::size_t closing = format_.quotes && text_[at] == '"' ? closingQuote(text_, at) : std::string::npos;
    if (closing != std::string::npos) {
      at = std::min(text_.find_first_not_of(' ', closing + 1), text_.size());
      if (endsCell(at)) return unescaped({&text_[begin + 1], closing - begin - 1});
      at = begin;
    }
    while (!endsCell(at)) ++at;
    return trimmed({&text_[begin], at - begin});
  }

  /// Returns where the record ends.
  std::size_t parseAny() {
    cells.clear();
    std::size_t at = position_;
    if (format_.comments && text_[at] == '#') {
      at = std::min(text_.find_first_of("\r\n", at), text_.size());
    } else {
      for (cells.push_back(takeCell(at)); text_[at] == format_.delimiter; cells.push_back(takeCell(++at))) {
        if (cells.size() == mostTextCells)
          throw MalformedInput(path_, line, "the line has more cells than the limit of 262,144.");
      }
    }
    if (format_.comments && isMovedComment(cells)) cells.clear();
    const std::string_view record(&text_[position_], at - position_);
    if (contains(record, "\n")) {
      sawCellOverLines = true;
      nextLine_ += std::ranges::count(record, '\n');
    }
    if (!isPlain_) checkEncoding(record);
    return at;
  }

  void checkEncoding(std::string_view record) {
    if (contains(record, storedNumber)) throw MalformedInput(path_, line, "this is binary data, not a text table.");
    if (io::isValidUtf8(record)) return;
    sawLegacyEncoding = true;
    for (std::string_view& cell : cells) {
      if (io::isValidUtf8(cell)) continue;
      io::repairEncoding(rewritten_.emplace_back(cell));
      cell = trimmed(rewritten_.back());
    }
  }

  std::string path_;
  std::string text_;
  TextFormat format_;
  std::size_t nextLine_;
  std::size_t position_ = 0;
  bool isPlain_ = false;
  std::vector<std::uint32_t> delimiters_;
  std::deque<std::string> rewritten_;
};

}  // namespace

std::unique_ptr<Piece> parseTextPiece(const std::string& path, std::string text, std::size_t firstLine,
                                      TextFormat format) {
  return std::make_unique<TextPiece>(path, std::move(text), firstLine, format);
}

}  // namespace preciquant::table
