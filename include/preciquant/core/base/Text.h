#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

/// Small string routines. None depends on the locale.
namespace preciquant {

inline bool isDigit(char c) { return c >= '0' && c <= '9'; }
inline bool isUpper(char c) { return c >= 'A' && c <= 'Z'; }
inline bool isLetter(char c) { return isUpper(c) || (c >= 'a' && c <= 'z'); }
inline bool isSpace(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }
inline bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

/// Removes ASCII white space and no-break spaces from both ends.
std::string_view trimmed(std::string_view text);
std::string lowerCase(std::string_view text);

/// A name without case, spaces and punctuation, so that "Peptide Sequence" equals "peptide.sequence".
std::string looseName(std::string_view text);

/// Whether `word` is one of the '|'-separated `words`, in any case.
bool isOneOf(std::string_view word, std::string_view words);

/// The trimmed, non-empty parts between any of the separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);
std::string join(std::span<const std::string> parts, std::string_view separator);

/// For messages: 'text'.
std::string inQuotes(std::string_view text);
/// For messages: the first few names in quotes, and how many more there are.
std::string listed(std::span<const std::string> names, std::size_t most = 12);

/// Orders runs of digits by value: "S2" comes before "S10".
bool naturalLess(std::string_view a, std::string_view b);

/// The whole text as a number with a decimal point.
std::optional<double> parseDouble(std::string_view text);

/// Ten digits are more than any instrument measures, and few enough to hide rounding in sums.
inline constexpr int outputDigits = 10;
void appendNumber(std::string& out, double value, int digits = outputDigits);
/// The shortest text that reads back as the same double.
void appendExact(std::string& out, double value);
std::string formatNumber(double value, int digits = outputDigits);
/// 0.1234 becomes "12.3%".
std::string formatPercent(double share);

/// FNV-1a, which unlike std::hash is the same everywhere.
std::uint64_t stableHash(std::string_view text);

struct TextHash {
  using is_transparent = void;  // NOLINT(readability-identifier-naming): the standard's name
  std::size_t operator()(std::string_view text) const;
};

/// Can be searched with a string_view, without a copy.
template <class Value>
using TextMap = std::unordered_map<std::string, Value, TextHash, std::equal_to<>>;

/// Numbers distinct texts in order of first appearance.
class Dictionary {
 public:
  struct Entry {
    unsigned index;
    bool isNew;
  };

  Entry add(std::string_view text) { return add(text, TextHash()(text)); }
  /// For a caller that has worked out the `TextHash` on another thread.
  Entry add(std::string_view text, std::size_t hash);
  /// Starts to load what an `add` of this hash will need.
  void prefetch(std::size_t hash) const {
    if (!slots_.empty()) __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  }
  [[nodiscard]] std::optional<unsigned> find(std::string_view text) const;
  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  /// Valid until the next `add`.
  [[nodiscard]] std::string_view operator[](unsigned index) const;
  [[nodiscard]] std::vector<std::string> texts() const;

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = 0;  ///< The index plus 1. 0 is free.
  };

  [[nodiscard]] std::size_t placeOf(std::string_view text, std::uint32_t hash) const;
  void grow();

  // Flat, since a table's every row is looked up here. Boost has such a map only from 1.81.
  std::vector<Slot> slots_;
  std::string characters_;
  std::vector<std::size_t> ends_;
};

}  // namespace preciquant
