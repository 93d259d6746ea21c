#include "preciquant/core/model/Sequence.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Masses.h"

namespace preciquant {
namespace {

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
  if (position >= 1 && position <= residues.size()) base = residueMass(residues[position - 1]);
  // A whole number is a nominal mass, and its shift has no meaningful decimals.
  const double scale = contains(content, ".") ? 1e4 : 1;
  return {position, {}, std::round((*mass - base) * scale) / scale};
}

double massOf(const Modification& modification) {
  if (modification.name.empty()) return modification.massShift;
  const auto known = findModification(modification.name);
  return known ? known->mass : NAN;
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

double Sequence::fragmentMz(std::string_view ion) const {
  const std::vector<std::string_view> parts = split(ion, "_");
  if (parts.empty()) return NAN;
  const auto all = static_cast<double>(residues.size());
  const double length = parts[0] == "precursor" ? all : parseDouble(parts[0].substr(1)).value_or(NAN);
  if (!(length >= 1 && length <= all) || !contains("byp", parts[0].substr(0, 1))) return NAN;
  const bool isPrefix = parts[0].front() == 'b';
  const auto holds = [&](std::size_t position) {
    const double place = std::clamp(static_cast<double>(position), 1.0, all);
    return isPrefix ? place <= length : place > all - length;
  };
  double mass = isPrefix ? 0 : nTerminusMass + cTerminusMass;
  for (std::size_t position = 1; position <= residues.size(); ++position)
    mass += holds(position) ? residueMass(residues[position - 1]) : 0;
  for (const Modification& modification : modifications)
    mass += holds(modification.position) ? massOf(modification) : 0;
  return mass / (parts.size() > 1 ? parseDouble(parts[1]).value_or(NAN) : 1) + protonMass;
}

std::string withoutIsotopeLabels(std::string_view sequence) {
  if (sequence.find_first_of("([") == std::string_view::npos) return std::string(sequence);
  auto parsed = Sequence::parse(sequence);
  if (!parsed || parsed->modifications.empty()) return std::string(sequence);
  const auto isHeavyDimethyl = [](const Modification& modification) {
    const auto weighs = [&](double mass) { return std::abs(modification.massShift - mass) < 0.005; };
    return weighs(32.0564) || weighs(34.0631) || weighs(36.0757);
  };
  const auto isLabel = [&](const Modification& modification) {
    if (isHeavyDimethyl(modification)) return true;
    const std::string name = lowerCase(modification.name);
    if (!name.empty())
      return name.starts_with("label:") || name.starts_with("dimethyl:") ||
             isOneOf(name, "silac|lys4|lys6|lys8|arg6|arg10|unimod:259|unimod:267|unimod:188|unimod:481");
    if (modification.position == 0 || modification.position > parsed->residues.size()) return false;
    const bool isBasic = contains("KR", parsed->residues.substr(modification.position - 1, 1));
    return isBasic && modification.massShift > 3.9 && modification.massShift < 10.1;
  };
  // A heavy dimethyl group has a light one as its counterpart, and not none.
  std::vector<Modification> kept;
  for (const Modification& modification : parsed->modifications) {
    if (!isLabel(modification)) kept.push_back(modification);
    if (lowerCase(modification.name).starts_with("dimethyl:")) kept.push_back({modification.position, "Dimethyl"});
    if (isHeavyDimethyl(modification)) kept.push_back({modification.position, "", 28.0313});
  }
  if (std::ranges::none_of(parsed->modifications, isLabel)) return std::string(sequence);
  parsed->modifications = std::move(kept);
  return parsed->toString();
}

std::string unmodified(std::string_view sequence) {
  auto parsed = Sequence::parse(sequence);
  return parsed ? std::move(parsed->residues) : std::string(sequence);
}

bool isOxidisedOrDeamidated(std::string_view sequence) {
  if (sequence.find_first_of("([") == std::string_view::npos) return false;
  const auto parsed = Sequence::parse(sequence);
  return parsed && parsed->isOxidisedOrDeamidated();
}

}  // namespace preciquant
