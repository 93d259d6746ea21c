#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "preciquant/core/base/Text.h"

namespace preciquant {

/// Up to 15 digits and a power of ten are both exact, so their quotient is rounded correctly (Clinger 1990). That is
/// most numbers of a table, in half the time of `from_chars`. Negative for any other text.
inline double parseShortDecimal(std::string_view text) {
  static constexpr std::array<double, 16> powers{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  if (text.empty() || text.size() >= powers.size() || !isDigit(text.front())) return -1;
  std::int64_t digits = 0;
  std::size_t at = 0;
  for (; at < text.size() && isDigit(text[at]); ++at) digits = 10 * digits + (text[at] - '0');
  if (at == text.size()) return static_cast<double>(digits);
  if (text[at] != '.') return -1;
  const std::size_t decimals = text.size() - ++at;
  for (; at < text.size() && isDigit(text[at]); ++at) digits = 10 * digits + (text[at] - '0');
  return at == text.size() ? static_cast<double>(digits) / powers[decimals] : -1;
}

}  // namespace preciquant
