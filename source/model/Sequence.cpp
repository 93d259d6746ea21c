#include "preciquant/model/Sequence.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "preciquant/model/Text.h"

namespace preciquant {
namespace {

/// Monoisotopic residue masses from A to Z, for brackets that give a total mass. Ambiguous letters have none.
constexpr std::array<double, 26> residueMasses{
    71.03711,  0,         103.00919, 115.02694, 129.04259, 147.06841, 57.02146,  137.05891, 113.08406,
    113.08406, 128.09496, 113.08406, 131.04049, 114.04293, 237.14773, 97.05276,  128.05858, 156.10111,
    87.03203,  101.04768, 150.95364, 99.06841,  186.07931, 0,         163.06333, 0};
constexpr double nTerminusMass = 1.00783;
constexpr double cTerminusMass = 17.00274;

/// Removes a leading bracket from `text` and returns its content. Names nest, as in "Label:13C(6)15N(2)".
std::optional<std::string_view> takeBracket(std::string_view& text) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '(' || text[i] == '[') ++depth;
    if ((text[i] == ')' || text[i] == ']') && --depth == 0) {
      const std::string_view content = text.substr(1, i - 1);
      text.remove_prefix(i + 1);
      return content;
    }
  }
  return std::nullopt;
}

Modification modificationFrom(std::string_view content, std::size_t position, const std::string& residues) {
  const auto mass = parseDouble(content);
  if (!mass || !std::isfinite(*mass)) return {position, std::string(content), 0};
  if (content.starts_with('+') || content.starts_with('-')) return {position, {}, *mass};
  double base = position == 0 ? nTerminusMass : cTerminusMass;
  if (position >= 1 && position <= residues.size()) base = residueMasses.at(residues[position - 1] - 'A');
  // A whole number is a nominal mass, and its shift has no meaningful decimals.
  const double scale = contains(content, ".") ? 1e4 : 1;
  return {position, {}, std::round((*mass - base) * scale) / scale};
}

}  // namespace

std::optional<Sequence> Sequence::parse(std::string_view text) {
  Sequence sequence;
  bool atCTerminus = false;
  if (text.starts_with('.') || text.starts_with("n[")) text.remove_prefix(1);
  while (!text.empty()) {
    if (isUpper(text.front()) && !atCTerminus) {
      sequence.residues += text.front();
      text.remove_prefix(1);
    } else if (text.front() == '(' || text.front() == '[') {
      const auto content = takeBracket(text);
      if (!content || content->empty()) return std::nullopt;
      const std::size_t position = sequence.residues.size() + (atCTerminus ? 1 : 0);
      sequence.modifications.push_back(modificationFrom(*content, position, sequence.residues));
    } else if ((text.front() == '.' || text.starts_with("c[")) && !atCTerminus) {
      atCTerminus = true;
      text.remove_prefix(1);
    } else {
      return std::nullopt;
    }
  }
  if (sequence.residues.empty()) return std::nullopt;
  return sequence;
}

std::string Sequence::toString() const {
  std::string text;
  for (std::size_t position = 0; position <= residues.size() + 1; ++position) {
    bool needsDot = position == 0 || position > residues.size();
    if (!needsDot) text += residues[position - 1];
    for (const Modification& modification : modifications) {
      if (modification.position != position) continue;
      if (std::exchange(needsDot, false)) text += '.';
      if (modification.name.empty()) {
        text += (modification.massShift < 0 ? "[" : "[+") + formatNumber(modification.massShift) + "]";
      } else {
        text += "(" + modification.name + ")";
      }
    }
  }
  return text;
}

bool Sequence::isOxidisedOrDeamidated() const {
  return std::ranges::any_of(modifications, [&](const Modification& modification) {
    const std::string name = lowerCase(modification.name);
    if (!name.empty()) {
      return contains(name, "oxidation") || name.starts_with("deamidat") || name == "unimod:35" || name == "unimod:7";
    }
    if (modification.position == 0 || modification.position > residues.size()) return false;
    const char residue = residues[modification.position - 1];
    constexpr double tolerance = 0.05;  // Admits the nominal masses 16 and 1.
    return std::abs(modification.massShift - 15.9949) < tolerance ||
           ((residue == 'N' || residue == 'Q') && std::abs(modification.massShift - 0.9840) < tolerance);
  });
}

std::string unmodified(std::string_view sequence) {
  auto parsed = Sequence::parse(sequence);
  return parsed ? std::move(parsed->residues) : std::string(sequence);
}

}  // namespace preciquant
