#pragma once

#include <memory>
#include <string>

#include "preciquant/formats/io/InputFile.h"
#include "preciquant/formats/table/Piece.h"

namespace preciquant::table {

struct TextFormat {
  char delimiter = '\t';
  bool quotes = true;
  bool comments = false;  ///< A line that starts with '#' is then a record of no cells.
};

inline constexpr std::size_t longestTextRecord = std::size_t{16} << 20U;
inline constexpr std::size_t mostTextCells = std::size_t{1} << 18U;

/// `text` holds whole records.
std::unique_ptr<Piece> parseTextPiece(const std::string& path, std::string text, std::size_t firstLine,
                                      TextFormat format);

/// Cuts delimited text between records, with any line ending and with quotes as in RFC 4180.
class TextPieces final : public PieceSource {
 public:
  /// Reads `text` in place of the file, if there is any.
  TextPieces(std::string path, TextFormat format, std::shared_ptr<const std::string> text = {});

  std::unique_ptr<Piece> next() override;
  [[nodiscard]] double shareRead() const override;
  [[nodiscard]] const io::InputFile& file() const { return *file_; }

 private:
  bool readMore(std::size_t size);

  std::string path_;
  TextFormat format_;
  std::unique_ptr<io::InputFile> file_;
  std::shared_ptr<const std::string> text_;
  std::size_t offset_ = 0;
  std::string buffer_;
  std::size_t pieceSize_ = std::size_t{1} << 14U;  ///< It grows, since many readers want only the start.
  std::size_t nextLine_ = 1;
};

/// The quote that closes the one at `opening`, or npos.
std::size_t closingQuote(const std::string& text, std::size_t opening);

}  // namespace preciquant::table
