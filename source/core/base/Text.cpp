#include "preciquant/core/base/Text.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "preciquant/core/base/ShortDecimal.h"

namespace preciquant {
namespace {

std::string_view takeNumber(std::string_view& text) {
  std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  while (digits.starts_with('0')) digits.remove_prefix(1);
  return digits;
}

template <class... Format>
void appendChars(std::string& out, double value, Format... format) {
  std::array<char, 32> buffer{};
  const char* end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...).ptr;
  out.append(buffer.data(), end - buffer.data());
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view noBreakSpace = "\xC2\xA0";
  while (!text.empty() && (isSpace(text.front()) || text.starts_with(noBreakSpace))) {
    text.remove_prefix(isSpace(text.front()) ? 1 : noBreakSpace.size());
  }
  while (!text.empty() && (isSpace(text.back()) || text.ends_with(noBreakSpace))) {
    text.remove_suffix(isSpace(text.back()) ? 1 : noBreakSpace.size());
  }
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (isUpper(c)) c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string looseName(std::string_view text) {
  std::string result;
  for (const char c : trimmed(text)) {
    if (isLetter(c) || isDigit(c) || static_cast<unsigned char>(c) >= 0x80)
      result += isUpper(c) ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return result;
}

bool isOneOf(std::string_view word, std::string_view words) {
  const auto lower = [](char c) { return isUpper(c) ? c - 'A' + 'a' : c; };
  while (!words.empty()) {
    const std::size_t end = std::min(words.find('|'), words.size());
    if (std::ranges::equal(word, words.substr(0, end), {}, lower, lower)) return true;
    words.remove_prefix(std::min(end + 1, words.size()));
  }
  return false;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    if (const std::string_view part = trimmed(text.substr(0, end)); !part.empty()) parts.push_back(part);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) result += separator;
    result += parts[i];
  }
  return result;
}

std::string inQuotes(std::string_view text) {
  constexpr std::size_t longest = 200;
  return "'" + std::string(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

std::string listed(std::span<const std::string> names, std::size_t most) {
  if (names.empty()) return "none";
  std::vector<std::string> shown;
  for (const std::string& name : names.first(std::min(most, names.size()))) shown.push_back(inQuotes(name));
  return join(shown, ", ") + (names.size() > most ? " and " + std::to_string(names.size() - most) + " more" : "");
}

bool naturalLess(std::string_view a, std::string_view b) {
  const bool tieBreak = a < b;
  while (!a.empty() && !b.empty()) {
    if (isDigit(a.front()) && isDigit(b.front())) {
      const std::string_view x = takeNumber(a);
      const std::string_view y = takeNumber(b);
      if (x != y) return std::pair(x.size(), x) < std::pair(y.size(), y);
    } else if (a.front() != b.front()) {
      return a.front() < b.front();
    } else {
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return a.empty() && b.empty() ? tieBreak : a.empty();
}

std::optional<double> parseDouble(std::string_view text) {
  if (const double plain = parseShortDecimal(text); plain >= 0) return plain;
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

namespace {

/// Intensities are most of what is written, and rounding them as integers is several times as fast as `to_chars`.
bool appendTenDigits(std::string& out, double value) {
  constexpr std::array<double, 10> powers{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  if (!(value >= 1 && value < 1e10)) return false;
  const std::size_t whole = std::ranges::count_if(powers, [&](double power) { return power <= value; });
  const double scaled = value * powers[powers.size() - whole];
  const auto below = static_cast<std::uint64_t>(scaled);
  const double rest = scaled - static_cast<double>(below);
  if (std::abs(rest - 0.5) < 1e-3 || scaled > 1e10 - 1) return false;  // Near a tie, only exact arithmetic will do.
  std::array<char, 10> text{};
  std::to_chars(text.data(), text.data() + text.size(), below + (rest > 0.5 ? 1 : 0));
  std::size_t end = text.size();
  while (end > whole && text[end - 1] == '0') --end;
  out.append(text.data(), whole);
  if (end > whole) (out += '.').append(text.data() + whole, end - whole);
  return true;
}

}  // namespace

void appendNumber(std::string& out, double value, int digits) {
  if (digits == 10 && appendTenDigits(out, value)) return;
  appendChars(out, value == 0 ? 0.0 : value, std::chars_format::general, digits);
}

void appendExact(std::string& out, double value) { appendChars(out, value); }

std::string formatNumber(double value, int digits) {
  if (std::isnan(value)) return "NA";
  std::string text;
  appendNumber(text, value, digits);
  return text;
}

std::string formatPercent(double share) {
  return std::isnan(share) ? "NA" : formatNumber(std::round(1000 * share) / 10) + "%";
}

std::uint64_t stableHash(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3U;
  return hash;
}

std::size_t TextHash::operator()(std::string_view text) const { return XXH3_64bits(text.data(), text.size()); }

std::string_view Dictionary::operator[](unsigned index) const {
  const std::size_t begin = index == 0 ? 0 : ends_[index - 1];
  return {characters_.data() + begin, ends_[index] - begin};
}

std::size_t Dictionary::placeOf(std::string_view text, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = hash & mask;
  while (slots_[place].number != 0 && (slots_[place].hash != hash || (*this)[slots_[place].number - 1] != text))
    place = (place + 1) & mask;
  return place;
}

void Dictionary::grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(std::max<std::size_t>(16, 2 * slots_.size())));
  for (const Slot slot : old) {
    if (slot.number != 0) slots_[placeOf((*this)[slot.number - 1], slot.hash)] = slot;
  }
}

Dictionary::Entry Dictionary::add(std::string_view text, std::size_t hash) {
  if (2 * size() >= slots_.size()) grow();
  Slot& slot = slots_[placeOf(text, static_cast<std::uint32_t>(hash))];
  if (slot.number != 0) return {slot.number - 1, false};
  ends_.push_back(characters_.append(text).size());
  slot = {static_cast<std::uint32_t>(hash), static_cast<std::uint32_t>(size())};
  return {slot.number - 1, true};
}

std::optional<unsigned> Dictionary::find(std::string_view text) const {
  const unsigned number =
      slots_.empty() ? 0 : slots_[placeOf(text, static_cast<std::uint32_t>(TextHash()(text)))].number;
  return number == 0 ? std::nullopt : std::optional(number - 1);
}

std::vector<std::string> Dictionary::texts() const {
  std::vector<std::string> result;
  result.reserve(size());
  for (unsigned index = 0; index < size(); ++index) result.emplace_back((*this)[index]);
  return result;
}

}  // namespace preciquant
