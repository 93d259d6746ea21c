#include <charconv>

#include "preciquant/formats/mztab/MzTab.h"
#include "preciquant/formats/table/Cells.h"

namespace preciquant::mztab {
namespace {

/// The character that a percent code at the start of `text` stands for. Only our own codes count, so that other
/// programs' percent signs survive.
std::optional<char> leadingCode(std::string_view text) {
  if (text.size() < 3 || text.front() != '%') return std::nullopt;
  unsigned char code = 0;
  if (std::from_chars(text.data() + 1, text.data() + 3, code, 16).ptr != text.data() + 3) return std::nullopt;
  const auto character = static_cast<char>(code);
  return contains("\t\r\n\"%, nN", {&character, 1}) ? std::optional(character) : std::nullopt;
}

}  // namespace

std::string toMzTabText(std::string_view text, std::string_view alsoEscape) {
  if (text.empty()) return "null";
  constexpr std::string_view hex = "0123456789ABCDEF";
  const bool readsAsNull = text.size() == 4 && lowerCase(text) == "null";
  std::string cell;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view character = text.substr(i, 1);
    const bool atEdge = i == 0 || i + 1 == text.size();
    if (contains("\t\r\n\"", character) || contains(alsoEscape, character) || (atEdge && character == " ") ||
        (i == 0 && readsAsNull) || leadingCode(text.substr(i))) {
      const auto code = static_cast<unsigned char>(text[i]);
      cell += {'%', hex[code >> 4U], hex[code & 15U]};
    } else {
      cell += character;
    }
  }
  return table::guardFormula(cell);
}

std::string fromMzTabText(std::string_view cell) {
  if (cell == "null") return {};
  cell = table::unguardFormula(cell);
  std::string text;
  while (!cell.empty()) {
    const auto code = leadingCode(cell);
    text += code.value_or(cell.front());
    cell.remove_prefix(code ? 3 : 1);
  }
  return text;
}

}  // namespace preciquant::mztab
