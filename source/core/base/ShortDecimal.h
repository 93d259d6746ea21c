#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "preciquant/core/base/Text.h"

namespace preciquant {

/// Works on eight characters at once, so that no branch depends on how many digits a number has. Each byte of a word
/// holds a digit's value, and the first character is the lowest byte.
namespace digit_words {

inline constexpr std::uint64_t eachByte = 0x0101010101010101U;

template <class Word>
std::uint64_t at(const char* text) {
  Word word = 0;
  std::memcpy(&word, text, sizeof word);
  return word ^ static_cast<Word>('0' * eachByte);
}

/// Up to seven characters, with zeros before them.
inline std::uint64_t padded(std::string_view text) {
  const std::size_t size = text.size();
  if (size >= 4) return at<std::uint32_t>(&text[size - 4]) << 32U | at<std::uint32_t>(text.data()) << 8 * (8 - size);
  std::uint64_t word = 0;
  for (const char& c : text) word = word >> 8U | at<std::uint8_t>(&c) << 56U;
  return word;
}

/// Not zero if a byte is no digit. The lowest bit is the top one of the first such byte.
inline std::uint64_t strangers(std::uint64_t word) { return ((word + 0x76 * eachByte) | word) & 0x80 * eachByte; }

/// Takes out one byte, and moves those before it up.
inline std::uint64_t without(std::uint64_t word, unsigned byte) {
  const std::uint64_t before = (std::uint64_t{1} << 8 * byte) - 1;
  return (word & ~before << 8U) | (word & before) << 8U;
}

inline std::uint64_t valueOf(std::uint64_t word) {
  word = (10 * word + (word >> 8U)) & 0x00FF00FF00FF00FFU;
  word = (100 * word + (word >> 16U)) & 0x0000FFFF0000FFFFU;
  return (10000 * word + (word >> 32U)) & 0xFFFFFFFFU;
}

}  // namespace digit_words

/// Up to 15 digits and a power of ten are both exact, so their quotient is rounded correctly (Clinger 1990). That is
/// most numbers of a table, in a fraction of the time of `from_chars`. Negative for any other text.
inline double parseShortDecimal(std::string_view text) {
  using namespace digit_words;
  static constexpr std::array<double, 16> powers{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const std::size_t size = text.size();
  if (std::endian::native != std::endian::little || size == 0 || size >= powers.size() || !isDigit(text.front()))
    return -1;
  if (size == 1) return text.front() - '0';
  std::uint64_t front = size < 8 ? 0 : at<std::uint64_t>(text.data()) << 8U << 8 * (15 - size);
  std::uint64_t back = size < 8 ? padded(text) : at<std::uint64_t>(&text[size - 8]);
  std::size_t decimals = 0;
  if (const std::uint64_t inBack = strangers(back); (inBack | strangers(front)) != 0) {
    const unsigned point = static_cast<unsigned>(std::countr_zero(inBack != 0 ? inBack : strangers(front))) / 8;
    decimals = (inBack != 0 ? 7 : 15) - point;
    if (inBack != 0) back = without(back, point) | front >> 56U;
    front = inBack != 0 ? front << 8U : without(front, point);
    if (text[size - 1 - decimals] != '.' || (strangers(front) | strangers(back)) != 0) return -1;
  }
  return static_cast<double>(static_cast<std::int64_t>(100000000 * valueOf(front) + valueOf(back))) / powers[decimals];
}

}  // namespace preciquant
