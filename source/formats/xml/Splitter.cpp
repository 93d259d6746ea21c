#include "preciquant/formats/xml/Splitter.h"

#include <algorithm>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/simd/Kernels.h"

namespace preciquant::xml {
namespace {

constexpr std::size_t notFound = std::string_view::npos;

std::size_t countLines(std::string_view text) { return simd::countOf(text, '\n'); }

}  // namespace

Splitter::Splitter(const std::string& path, std::vector<std::string> containers, std::size_t pieceSize)
    : file_(path), containers_(std::move(containers)), pieceSize_(pieceSize) {}

void Splitter::fail(std::size_t at, const std::string& cause) const {
  throw MalformedInput(file_.path(), line_ + countLines(std::string_view(buffer_).substr(start_, at - start_)), cause);
}

std::size_t Splitter::endOfTag(std::size_t begin) const {
  const std::string_view text = buffer_;
  const std::size_t first = text.find('>', begin);
  if (first == notFound) return notFound;
  // No value holds a '<'. So if only white space follows up to the next one, this '>' is not inside a value.
  std::size_t after = first + 1;
  while (after < text.size() && isSpace(text[after])) ++after;
  if (after < text.size() && text[after] == '<') return first + 1;
  for (std::size_t at = text.find_first_of("\"'>", begin); at != notFound; at = text.find_first_of("\"'>", at + 1)) {
    if (text[at] == '>') return at + 1;
    at = text.find(text[at], at + 1);
    if (at == notFound) break;
  }
  return notFound;
}

std::size_t Splitter::endOfSpecial(std::size_t begin) const {
  const std::string_view rest = std::string_view(buffer_).substr(begin);
  const auto past = [&](std::string_view opener, std::string_view closer) {
    const std::size_t at = rest.find(closer, opener.size());
    return at == notFound ? notFound : begin + at + closer.size();
  };
  if (rest.starts_with("<?")) return past("<?", "?>");
  if (rest.starts_with("<!--")) return past("<!--", "-->");
  if (rest.starts_with("<![CDATA[")) return past("<![CDATA[", "]]>");
  const std::size_t end = rest.find('>');
  if (end == notFound) return notFound;
  if (sawRoot_ || contains(rest.substr(0, end), "[")) {
    fail(begin,
         "the file declares entities or a DTD of its own. These are never expanded or loaded; remove the DOCTYPE.");
  }
  return begin + end + 1;
}

std::optional<Splitter::Token> Splitter::scanToken() const {
  std::size_t begin = position_;
  while (begin < buffer_.size() && isSpace(buffer_[begin])) ++begin;
  if (buffer_[begin] != '<') begin = buffer_.find('<', begin);
  if (begin == notFound || begin + 1 == buffer_.size()) return std::nullopt;
  const char second = buffer_[begin + 1];
  const bool special = second == '!' || second == '?';
  const std::size_t end = special ? endOfSpecial(begin) : endOfTag(begin);
  if (end == notFound) return std::nullopt;
  if (special) return Token{TokenKind::Other, begin, end};
  if (second == '/') return Token{TokenKind::End, begin, end};
  return Token{buffer_[end - 2] == '/' ? TokenKind::Empty : TokenKind::Start, begin, end};
}

bool Splitter::refill() {
  const std::size_t pending = buffer_.size() - position_;
  if (pending > longestToken) fail(position_, "a tag, comment or text is longer than the limit of 32 MB.");
  if (position_ - start_ > largestItem) fail(start_, "an element is larger than the limit of 512 MB.");
  buffer_.erase(0, start_);
  position_ -= std::exchange(start_, 0);
  return file_.read(buffer_, std::max(pending / 2, pieceSize_));
}

std::optional<Splitter::Token> Splitter::nextToken() {
  do {
    if (const auto token = scanToken()) return token;
  } while (refill());
  return std::nullopt;
}

std::string_view Splitter::nameOf(const Token& token) const {
  const std::size_t begin = token.begin + (token.kind == TokenKind::End ? 2 : 1);
  return std::string_view(buffer_).substr(begin, buffer_.find_first_of(" \t\r\n/>", begin) - begin);
}

bool Splitter::isBoundary(const Token& token) const {
  if (depth_ > 0 || token.kind == TokenKind::Other) return false;
  return token.kind == TokenKind::End || open_.empty() ||
         std::ranges::find(containers_, nameOf(token)) != containers_.end();
}

Piece Splitter::take(Piece::Kind kind, std::size_t end) {
  Piece piece{kind,  open_.empty() ? "" : open_.back(), buffer_.substr(start_, end - start_), offset_,
              line_, std::exchange(itemEnds_, {})};
  line_ += countLines(piece.text);
  offset_ += piece.text.size();
  start_ = position_ = end;
  return piece;
}

Piece Splitter::takeBoundary(const Token& token) {
  if (token.kind == TokenKind::End) {
    if (open_.empty() || nameOf(token) != open_.back()) {
      fail(token.begin, "the end tag " + inQuotes(nameOf(token)) + " does not match the element that is open.");
    }
    Piece piece = take(Piece::Kind::Close, token.end);
    open_.pop_back();
    return piece;
  }
  if (open_.empty() && std::exchange(sawRoot_, true))
    fail(token.begin, "a second document follows the first. Files cannot be joined end to end.");
  if (open_.size() == deepestNesting) fail(token.begin, "elements are nested deeper than the limit of 200.");
  open_.emplace_back(nameOf(token));
  closeIsDue_ = token.kind == TokenKind::Empty;
  return take(Piece::Kind::Open, token.end);
}

void Splitter::skipOutsideRoot(const Token& token) {
  if (!trimmed(std::string_view(buffer_).substr(start_, token.begin - start_)).empty())
    fail(start_, "there is text outside the XML document.");
  take(Piece::Kind::Items, token.kind == TokenKind::Other ? token.end : token.begin);
}

std::optional<Piece> Splitter::next() {
  if (std::exchange(closeIsDue_, false)) {
    Piece piece = take(Piece::Kind::Close, position_);
    open_.pop_back();
    return piece;
  }
  while (const auto token = nextToken()) {
    if (open_.empty()) {
      skipOutsideRoot(*token);
      if (token->kind == TokenKind::Other) continue;
    }
    if (isBoundary(*token))
      return token->begin > start_ ? take(Piece::Kind::Items, token->begin) : takeBoundary(*token);
    position_ = token->end;
    if (token->kind == TokenKind::Start && ++depth_ > deepestNesting)
      fail(token->begin, "elements are nested deeper than the limit of 200.");
    if (token->kind == TokenKind::End) --depth_;
    if (depth_ > 0) continue;
    if (token->kind != TokenKind::Other) itemEnds_.push_back(position_ - start_);
    if (position_ - start_ >= pieceSize_) return take(Piece::Kind::Items, position_);
  }
  if (!open_.empty())
    fail(buffer_.size(), "the file ends inside <" + open_.back() + ">: it is truncated, or a tag is not closed.");
  if (!sawRoot_) fail(buffer_.size(), "the file ends before its first element: it is truncated.");
  if (!trimmed(std::string_view(buffer_).substr(start_)).empty())
    fail(start_, "there is text outside the XML document.");
  return std::nullopt;
}

}  // namespace preciquant::xml
