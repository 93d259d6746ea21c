#include "TextPieces.h"

#include <algorithm>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/simd/Kernels.h"

namespace preciquant::table {
namespace {

constexpr std::size_t nowhere = std::string::npos;

/// The position after the last line end in a stretch, or `fallback`.
std::size_t afterLastLineEnd(const std::string& text, std::size_t begin, std::size_t end, std::size_t fallback) {
  if (end == text.size() && text.ends_with('\r')) --end;  // A line feed may follow.
  while (end > begin && text[end - 1] != '\n' && text[end - 1] != '\r') --end;
  return end > begin ? end : fallback;
}

/// Where the last whole record ends, or 0. A quote that does not enclose a whole cell is an ordinary character.
std::size_t endOfRecords(const std::string& text, TextFormat format) {
  const auto isBoundary = [&](char c) { return c == format.delimiter || c == '\n' || c == '\r'; };
  std::size_t cut = 0;
  std::size_t outside = 0;
  for (std::size_t at = format.quotes ? text.find('"') : nowhere; at != nowhere; at = text.find('"', at + 1)) {
    const std::size_t before = at == 0 ? nowhere : text.find_last_not_of(' ', at - 1);
    if (before != nowhere && !isBoundary(text[before])) continue;
    const std::size_t closing = closingQuote(text, at);
    const std::size_t after = closing == nowhere ? nowhere : text.find_first_not_of(' ', closing + 1);
    if (after != nowhere && !isBoundary(text[after])) continue;
    if (after == nowhere || std::any_of(&text[at], &text[closing], [](char c) { return c == '\n' || c == '\r'; })) {
      cut = afterLastLineEnd(text, outside, at, cut);
      if (format.comments && text[cut] == '#') continue;
      if (after == nowhere) return cut;
      outside = after;
    }
    at = closing;
  }
  return afterLastLineEnd(text, outside, text.size(), cut);
}

std::size_t countLines(const std::string& text) {
  std::size_t count = simd::countOf(text, '\n');
  for (std::size_t at = text.find('\r'); at != nowhere; at = text.find('\r', at + 1))
    count += text[at + 1] == '\n' ? 0 : 1;
  return count;
}

}  // namespace

std::size_t closingQuote(const std::string& text, std::size_t opening) {
  std::size_t quote = text.find('"', opening + 1);
  while (quote != nowhere && text[quote + 1] == '"') quote = text.find('"', quote + 2);
  return quote;
}

TextPieces::TextPieces(std::string path, TextFormat format, std::shared_ptr<const std::string> text)
    : path_(std::move(path)), format_(format), text_(std::move(text)) {
  if (!text_) file_ = std::make_unique<io::InputFile>(path_);
}

bool TextPieces::readMore(std::size_t size) {
  if (file_) return file_->read(buffer_, size);
  size = std::min(size, text_->size() - offset_);
  buffer_.append(*text_, std::exchange(offset_, offset_ + size), size);
  return size > 0;
}

std::unique_ptr<Piece> TextPieces::next() {
  constexpr std::size_t largestPiece = std::size_t{1} << 19U;
  std::size_t end = 0;
  while (end == 0) {
    if (buffer_.size() > longestTextRecord) {
      throw MalformedInput(
          path_, nextLine_,
          "the line is longer than the limit of 16 MB. Is this a text table, and is every quote closed?");
    }
    const bool hasMore = readMore(std::max(buffer_.size(), pieceSize_));
    if (buffer_.empty()) return nullptr;
    end = hasMore ? endOfRecords(buffer_, format_) : buffer_.size();
  }
  pieceSize_ = std::min(2 * pieceSize_, largestPiece);
  std::string text = std::exchange(buffer_, buffer_.substr(end));
  text.resize(end);
  const std::size_t firstLine = std::exchange(nextLine_, nextLine_ + countLines(text));
  return parseTextPiece(path_, std::move(text), firstLine, format_);
}

double TextPieces::shareRead() const {
  return file_ ? file_->shareRead() : static_cast<double>(offset_) / static_cast<double>(text_->size() + 1);
}

}  // namespace preciquant::table
