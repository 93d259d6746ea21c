#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace preciquant::io {

/// A file's text, block by block: unzipped, without a byte-order mark, and converted to UTF-8 if it was UTF-16.
/// Bytes of a legacy code page pass through; see `repairEncoding`.
class InputFile {
 public:
  /// Past this many bytes, a gzip stream may not expand by more than `mostExpansion`. Real files reach about 20.
  static constexpr std::size_t freeExpansionBytes = std::size_t{32} << 20U;
  static constexpr std::size_t mostExpansion = 250;

  /// Throws for a file that is absent, unreadable, empty, or of a binary format that needs converting first.
  explicit InputFile(std::string path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  /// Appends about `size` bytes. Returns false, having appended nothing, at the end.
  bool read(std::string& out, std::size_t size);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] double shareRead() const;

 private:
  struct Stream;
  enum class Encoding { Bytes, Utf16Little, Utf16Big };

  bool readBytes(std::string& out, std::size_t size);
  void detectEncoding();
  void decodePending(std::string& out, bool atEnd);

  std::string path_;
  std::unique_ptr<Stream> stream_;
  std::size_t fileSize_ = 0;
  std::size_t bytesOut_ = 0;
  Encoding encoding_ = Encoding::Bytes;
  std::string pending_;
};

enum class Container { None, Zip, Parquet };

/// From the first bytes. `None` also for a file that cannot be read, of which `InputFile` will say why.
Container containerOf(const std::string& path);

/// The name of the root element, or nothing if the file is not XML. File names say little: Galaxy calls all ".dat".
std::string xmlRootName(const std::string& path);

bool isValidUtf8(std::string_view text);

/// Reads text that is not valid UTF-8 as Windows-1252, which includes ISO-8859-1. Returns whether it had to.
bool repairEncoding(std::string& text);

}  // namespace preciquant::io
