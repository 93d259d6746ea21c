#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/formats/io/InputFile.h"

namespace preciquant::xml {

struct Piece {
  enum class Kind {
    Open,   ///< The start tag of the root or of a container.
    Close,  ///< Its end tag.
    Items,  ///< Whole sibling elements, with the comments and white space around them.
  };

  Kind kind = Kind::Items;
  std::string container;  ///< The element that opens, closes or holds the items.
  std::string text;
  std::uint64_t offset = 0;  ///< In the file's unzipped and decoded text.
  std::size_t line = 1;
  std::vector<std::size_t> itemEnds;  ///< Where each item ends in `text`.
};

/// Cuts an XML file into pieces that can be parsed independently. It tracks only the nesting, and leaves the rest of
/// the syntax to the parser of the pieces. It never opens another file, and refuses declared entities.
class Splitter {
 public:
  static constexpr std::size_t deepestNesting = 200;
  static constexpr std::size_t longestToken = std::size_t{32} << 20U;  ///< One tag, comment or run of text.
  static constexpr std::size_t largestItem = std::size_t{512} << 20U;
  static constexpr std::size_t defaultPieceSize = std::size_t{256} << 10U;

  /// The root is always a container. The named elements are containers where they stand directly within one.
  Splitter(const std::string& path, std::vector<std::string> containers, std::size_t pieceSize = defaultPieceSize);

  /// Nothing, once the root has closed. Throws MalformedInput for a truncated file.
  std::optional<Piece> next();

  [[nodiscard]] double shareRead() const { return file_.shareRead(); }

 private:
  enum class TokenKind { Start, End, Empty, Other };
  struct Token {
    TokenKind kind;
    std::size_t begin;
    std::size_t end;
  };

  std::optional<Token> nextToken();
  [[nodiscard]] std::optional<Token> scanToken() const;
  [[nodiscard]] std::size_t endOfTag(std::size_t begin) const;
  [[nodiscard]] std::size_t endOfSpecial(std::size_t begin) const;
  [[nodiscard]] std::string_view nameOf(const Token& token) const;
  [[nodiscard]] bool isBoundary(const Token& token) const;
  bool refill();
  void skipOutsideRoot(const Token& token);
  Piece takeBoundary(const Token& token);
  Piece take(Piece::Kind kind, std::size_t end);
  [[noreturn]] void fail(std::size_t at, const std::string& cause) const;

  io::InputFile file_;
  std::vector<std::string> containers_;
  std::size_t pieceSize_;
  std::string buffer_;
  std::size_t start_ = 0;     ///< Of the piece that is being collected.
  std::size_t position_ = 0;  ///< Just after the last token.
  std::size_t line_ = 1;      ///< At `start_`.
  std::uint64_t offset_ = 0;  ///< Of `start_` in the file.
  std::size_t depth_ = 0;     ///< Within the current item.
  std::vector<std::string> open_;
  std::vector<std::size_t> itemEnds_;
  bool sawRoot_ = false;
  bool closeIsDue_ = false;  ///< After a container that is an empty tag.
};

}  // namespace preciquant::xml
