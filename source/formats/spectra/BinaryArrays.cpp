#include "BinaryArrays.h"

#include <QByteArray>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "preciquant/core/base/Text.h"

namespace preciquant::spectra {
namespace {

/// Qt takes a character at a time, which was a quarter of the extractor's time. So it gets only what follows the
/// first padding or line break.
std::string fromBase64(std::string_view text) {
  constexpr std::uint32_t foreign = 1U << 24U;
  static constexpr auto sixBits = [] {
    constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<std::uint32_t, 256> table{};
    table.fill(~0U);
    for (std::uint32_t k = 0; k < alphabet.size(); ++k) table[static_cast<unsigned char>(alphabet[k])] = k;
    return table;
  }();
  std::string bytes(text.size() / 4 * 3, '\0');
  char* out = bytes.data();
  for (; text.size() >= 4; text.remove_prefix(4)) {
    const auto part = [&](unsigned k) { return sixBits[static_cast<unsigned char>(text[k])] << (18 - 6 * k); };
    const std::uint32_t word = part(0) | part(1) | part(2) | part(3);
    if (word >= foreign) break;
    for (const unsigned shift : {16U, 8U, 0U}) *out++ = static_cast<char>(word >> shift);
  }
  bytes.resize(out - bytes.data());
  return bytes += QByteArray::fromBase64(QByteArray::fromStdString(std::string(text))).toStdString();
}

template <class Number>
std::vector<double> numbersIn(std::string_view bytes, bool isBigEndian) {
  std::vector<double> numbers(bytes.size() / sizeof(Number));
  std::array<char, sizeof(Number)> raw{};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    std::memcpy(raw.data(), bytes.data() + i * raw.size(), raw.size());
    if (isBigEndian != (std::endian::native == std::endian::big)) std::ranges::reverse(raw);
    numbers[i] = static_cast<double>(std::bit_cast<Number>(raw));
  }
  return numbers;
}

}  // namespace

std::vector<double> decodeArray(const xml::Fragment& fragment, pugi::xml_node node, const ArrayEncoding& encoding,
                                double count, const ScanHandlers& handlers) {
  constexpr double mostPoints = 2e7;
  if (!(count >= 0 && count <= mostPoints))
    fragment.fail(node, "the spectrum's length is beyond the limit of 20 million points.");
  if (count == 0) return {};
  const std::string packed = fromBase64(xml::textOf(node));
  std::string_view bytes = packed;
  std::string unzipped;
  if (encoding.isZipped) {
    constexpr std::size_t deflateLimit = 1032;
    unzipped.resize(std::min(8 * static_cast<std::size_t>(count) + 16, deflateLimit * bytes.size()));
    uLongf size = unzipped.size();
    if (uncompress(reinterpret_cast<Bytef*>(unzipped.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
                   bytes.size()) != Z_OK) {
      fragment.fail(node, "the compressed peaks are damaged.");
    }
    bytes = std::string_view(unzipped).substr(0, size);
  }

  std::vector<double> numbers;
  if (encoding.numpress && handlers.decodeNumpress) {
    numbers = handlers.decodeNumpress(*encoding.numpress, bytes);
  } else if (encoding.numpress || encoding.bytes == 0) {
    fragment.fail(node, "the peaks are in an unknown encoding. Convert the file with msconvert or FileConverter.");
  } else if (encoding.bytes == 4) {
    numbers = encoding.isInteger ? numbersIn<std::int32_t>(bytes, encoding.isBigEndian)
                                 : numbersIn<float>(bytes, encoding.isBigEndian);
  } else {
    numbers = encoding.isInteger ? numbersIn<std::int64_t>(bytes, encoding.isBigEndian)
                                 : numbersIn<double>(bytes, encoding.isBigEndian);
  }
  if (static_cast<double>(numbers.size()) != count) {
    fragment.fail(node, "the spectrum states " + formatNumber(count) + " values, but has " +
                            std::to_string(numbers.size()) + ".");
  }
  return numbers;
}

}  // namespace preciquant::spectra
