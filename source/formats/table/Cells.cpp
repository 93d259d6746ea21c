#include "preciquant/formats/table/Cells.h"

#include <algorithm>

#include "preciquant/core/base/Text.h"

namespace preciquant::table {
namespace {

bool startsLikeFormula(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' \t\r\n");
  return first != std::string_view::npos && contains("=+-@", text.substr(first, 1));
}

void replaceAll(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

/// Whether the separators stand between groups of three digits, as in "12,345,678".
bool groupsThousands(std::string_view whole, std::string_view separators) {
  if (whole.starts_with('-') || whole.starts_with('+')) whole.remove_prefix(1);
  if (whole.size() < 5 || whole.size() % 4 == 0 || whole.front() == '0') return false;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool isSeparator = (whole.size() - i) % 4 == 0;
    if (isSeparator ? !contains(separators, whole.substr(i, 1)) : !isDigit(whole[i])) return false;
  }
  return true;
}

}  // namespace

bool isMissingMarker(std::string_view cell) {
  if (cell.empty()) return true;
  if (cell.size() > 4 || !contains("Nn#", cell.substr(0, 1))) return false;
  const std::string lower = lowerCase(cell);
  return lower == "na" || lower == "n/a" || lower == "#n/a" || lower == "nan" || lower == "null";
}

std::optional<double> parseNumber(std::string_view cell, DecimalMark mark) {
  constexpr std::size_t longestNumber = 400;
  const char decimal = mark == DecimalMark::Comma ? ',' : '.';
  if (decimal == '.') {
    if (const auto plain = parseDouble(cell)) return plain;
  }
  if (cell.size() > longestNumber) return std::nullopt;
  std::string text(cell);
  replaceAll(text, "\u2212", "-");
  for (const char* space : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"}) replaceAll(text, space, " ");
  std::string separators = " ";
  if (mark != DecimalMark::Unknown) separators += decimal == '.' ? ',' : '.';

  std::string whole = text.substr(0, text.find(decimal));
  std::string rest = text.substr(whole.size());
  if (whole.find_first_of(separators) != std::string::npos) {
    if (!groupsThousands(whole, separators)) return std::nullopt;
    std::erase_if(whole, [&](char c) { return separators.find(c) != std::string::npos; });
  }
  if (!rest.empty()) rest.front() = '.';
  return parseDouble(whole + rest);
}

DecimalMark provenMark(std::string_view cell) {
  if (cell.find_first_of(".,") == std::string_view::npos) return DecimalMark::Unknown;
  const bool point = parseNumber(cell, DecimalMark::Point).has_value();
  const bool comma = parseNumber(cell, DecimalMark::Comma).has_value();
  if (point == comma) return DecimalMark::Unknown;
  return point ? DecimalMark::Point : DecimalMark::Comma;
}

std::string guardFormula(std::string_view text) {
  return (startsLikeFormula(text) && !parseDouble(text) ? "'" : "") + std::string(text);
}

std::string_view unguardFormula(std::string_view cell) {
  return cell.starts_with('\'') && startsLikeFormula(cell) ? cell.substr(1) : cell;
}

}  // namespace preciquant::table
