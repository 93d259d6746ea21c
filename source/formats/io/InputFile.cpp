#include "preciquant/formats/io/InputFile.h"

#include <QString>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::io {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view zipMark = "PK\x03\x04";
constexpr std::string_view parquetMark = "PAR1\x15";  // With the first byte of a page, unlike the protein PAR1.

void refuseBinaryFormats(const std::string& path, std::string_view start) {
  if (start.starts_with("\xD0\xCF\x11\xE0")) {
    throw MalformedInput(path,
                         "this is an old or an encrypted workbook. In the spreadsheet program, choose Save As with "
                         "'.xlsx' or 'CSV UTF-8', and no password.");
  }
  if (start.starts_with(zipMark) || start.starts_with(parquetMark)) {
    throw MalformedInput(path,
                         "this is a workbook, a zip archive or a Parquet file. Those are read only where a table is "
                         "expected, and not inside gzip. Unpack it, or save it as text.");
  }
  if (start.starts_with("BZh") && start.substr(std::min<std::size_t>(4, start.size())).starts_with("1AY&SY")) {
    throw MalformedInput(path, "bzip2 is not supported. Unpack the file, or compress it with gzip.");
  }
  if (start.starts_with("\xFF\xFE\0\0"sv) || start.starts_with("\0\0\xFE\xFF"sv)) {
    throw MalformedInput(path, "UTF-32 is not supported. Save the file as UTF-8.");
  }
}

std::size_t regularFileSize(const std::string& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (status.type() == std::filesystem::file_type::not_found) throw InputNotFound(path);
  if (error) throw UnreadableInput(path, error.message() + ".");
  if (std::filesystem::is_directory(status)) throw UnreadableInput(path, "this is a folder, not a file.");
  if (!std::filesystem::is_regular_file(status)) {
    throw UnreadableInput(path, "this is a pipe or a device. Inputs are read more than once, so save it as a file.");
  }
  return std::filesystem::file_size(path, error);
}

/// The length of the valid multi-byte character that `text` starts with, or 0.
std::size_t multiByteLength(std::string_view text) {
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0U;
  };
  const unsigned lead = byte(0);
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = 2 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xE0 && byte(1) < 0xA0) || (lead == 0xF0 && byte(1) < 0x90);
  const bool outOfRange = (lead == 0xED && byte(1) > 0x9F) || (lead == 0xF4 && byte(1) > 0x8F);
  return overlong || outOfRange ? 0 : length;
}

}  // namespace

struct InputFile::Stream {
  std::unique_ptr<gzFile_s, decltype(&gzclose)> file;
};

InputFile::InputFile(std::string path) : path_(std::move(path)), fileSize_(regularFileSize(path_)) {
  stream_ = std::make_unique<Stream>(Stream{{gzopen(path_.c_str(), "rb"), &gzclose}});
  if (!stream_->file) throw UnreadableInput(path_, std::generic_category().message(errno) + ".");
  gzbuffer(stream_->file.get(), static_cast<unsigned>(std::clamp<std::size_t>(fileSize_, 64, 1U << 16U)));
  if (!readBytes(pending_, 4096)) throw EmptyInput(path_, "the file is empty.");
  refuseBinaryFormats(path_, pending_);
  detectEncoding();
}

InputFile::~InputFile() = default;

void InputFile::detectEncoding() {
  if (pending_.starts_with("\xEF\xBB\xBF")) {
    pending_.erase(0, 3);
  } else if (pending_.starts_with("\xFF\xFE") || pending_.starts_with("\xFE\xFF")) {
    encoding_ = pending_.front() == '\xFF' ? Encoding::Utf16Little : Encoding::Utf16Big;
    pending_.erase(0, 2);
  } else if (pending_.size() >= 4) {  // With no mark, UTF-16 shows by a zero in every other byte.
    const auto zeros = [&](std::size_t at) { return pending_[at] == 0 && pending_[at + 2] == 0; };
    if (zeros(0) != zeros(1)) encoding_ = zeros(1) ? Encoding::Utf16Little : Encoding::Utf16Big;
  }
}

bool InputFile::readBytes(std::string& out, std::size_t size) {
  gzFile file = stream_->file.get();
  const std::size_t before = out.size();
  size = std::min(size, gzdirect(file) != 0 ? std::min(fileSize_ + 1, freeExpansionBytes) : freeExpansionBytes);
  out.resize(before + size);
  const int count = gzread(file, out.data() + before, static_cast<unsigned>(size));
  int code = Z_OK;
  gzerror(file, &code);
  if (code == Z_ERRNO) throw UnreadableInput(path_, std::generic_category().message(errno) + ".");
  if (count < 0 || code != Z_OK)
    throw MalformedInput(path_, "the gzip data is truncated or damaged. Copy the file again.");
  out.resize(before + count);
  bytesOut_ += count;
  if (bytesOut_ > freeExpansionBytes && bytesOut_ / mostExpansion > static_cast<std::size_t>(gzoffset(file))) {
    throw MalformedInput(path_, "the gzip data expands more than " + std::to_string(mostExpansion) +
                                    " times, which is over the limit. If the file is real, unpack it first.");
  }
  return count > 0;
}

void InputFile::decodePending(std::string& out, bool atEnd) {
  std::u16string units(pending_.size() / 2, 0);
  const std::size_t high = encoding_ == Encoding::Utf16Little ? 1 : 0;
  for (std::size_t i = 0; i < units.size(); ++i) {
    units[i] = static_cast<char16_t>(static_cast<unsigned char>(pending_[2 * i + high]) << 8U |
                                     static_cast<unsigned char>(pending_[2 * i + 1 - high]));
  }
  if (!units.empty() && QChar::isHighSurrogate(units.back())) units.pop_back();
  pending_.erase(0, 2 * units.size());
  if (atEnd && !pending_.empty())
    throw MalformedInput(path_, "the UTF-16 text ends within a character: the file is truncated.");
  out += QString::fromStdU16String(units).toStdString();
}

bool InputFile::read(std::string& out, std::size_t size) {
  const std::size_t before = out.size();
  if (encoding_ == Encoding::Bytes) {
    out += std::exchange(pending_, {});
    readBytes(out, size);
  } else {
    const bool more = readBytes(pending_, std::max<std::size_t>(size, 4));
    decodePending(out, !more);
    if (more && out.size() == before) decodePending(out, true);
  }
  return out.size() > before;
}

double InputFile::shareRead() const {
  return static_cast<double>(gzoffset(stream_->file.get())) / static_cast<double>(fileSize_);
}

Container containerOf(const std::string& path) {
  std::error_code error;
  std::string start(parquetMark.size(), ' ');
  if (std::filesystem::is_regular_file(path, error))
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  if (start.starts_with(zipMark)) return Container::Zip;
  return start == parquetMark ? Container::Parquet : Container::None;
}

std::string xmlRootName(const std::string& path) {
  if (containerOf(path) != Container::None) return {};
  InputFile file(path);
  std::string start;
  file.read(start, 1U << 18U);
  std::string_view rest = trimmed(start);
  if (!rest.starts_with('<')) return {};
  while (rest.starts_with("<?") || rest.starts_with("<!")) {
    const std::size_t end = rest.starts_with("<!--") ? rest.find("-->") : rest.find('>');
    const std::size_t next = rest.find('<', end);
    if (next == std::string_view::npos)
      throw MalformedInput(path, "the XML ends before its first element: the file is truncated.");
    rest.remove_prefix(next);
  }
  return std::string(rest.substr(1, rest.find_first_of(" \t\r\n/>") - 1));
}

bool isValidUtf8(std::string_view text) {
  unsigned char allBits = 0;
  for (const char c : text) allBits |= static_cast<unsigned char>(c);
  if (allBits < 0x80) return true;
  while (!text.empty()) {
    const std::size_t length = static_cast<unsigned char>(text.front()) < 0x80 ? 1 : multiByteLength(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

bool repairEncoding(std::string& text) {
  if (isValidUtf8(text)) return false;
  // Qt 5 and Qt 6 have no common way to ask for this code page. It differs from ISO-8859-1 only from 0x80 to 0x9F.
  constexpr std::u16string_view from0x80 = u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
  std::u16string units;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    units += byte >= 0x80 && byte < 0xA0 ? from0x80[byte - 0x80] : char16_t{byte};
  }
  text = QString::fromStdU16String(units).toStdString();
  return true;
}

}  // namespace preciquant::io
