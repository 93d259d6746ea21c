#include "Notations.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Sequence.h"
namespace preciquant::exports {
namespace {

std::string unimodNameOfMaxQuant(const std::string& name) {
  static const std::map<std::string, std::string> names{
      {"ox", "Oxidation"}, {"ac", "Acetyl"}, {"ph", "Phospho"}, {"de", "Deamidated"}, {"Deamidation", "Deamidated"}};
  const std::string withoutSites = name.substr(0, name.find(" ("));
  const auto known = names.find(withoutSites);
  return known == names.end() ? withoutSites : known->second;
}

std::optional<Sequence> fromMaxQuant(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    // Phosphorylation may be written as pS, pT or pY.
    if (text[i] == 'p' && i + 1 < text.size() && isUpper(text[i + 1])) {
      plain += text[++i];
      plain += "(Phospho)";
    } else if (text[i] != '_') {
      plain += text[i];
    }
  }
  auto sequence = Sequence::parse(plain);
  if (!sequence) return std::nullopt;
  for (Modification& modification : sequence->modifications)
    modification.name = unimodNameOfMaxQuant(modification.name);
  return sequence;
}

/// Without the neighbours in the protein, and with the modified residues in upper case too.
std::string bareResidues(std::string_view text) {
  if (const std::size_t first = text.find('.'); first != text.rfind('.'))
    text = text.substr(first + 1, text.rfind('.') - first - 1);
  std::string residues(text);
  for (char& c : residues) c = isLetter(c) && !isUpper(c) ? static_cast<char>(c - 'a' + 'A') : c;
  return residues;
}

/// "M4", "4M", "N-Term" or "C-term".
std::optional<std::size_t> positionOfSite(std::string_view site, std::size_t length) {
  const std::string name = looseName(site);
  if (name.starts_with("nterm")) return 0;
  if (name.starts_with("cterm")) return length + 1;
  std::string digits;
  std::ranges::copy_if(name, std::back_inserter(digits), isDigit);
  const double position = parseDouble(digits).value_or(0);
  if (position < 1 || position > static_cast<double>(length)) return std::nullopt;
  return static_cast<std::size_t>(position);
}

std::optional<Sequence> fromSiteList(std::string_view residues, std::string_view list, std::string_view separators) {
  auto sequence = Sequence::parse(bareResidues(residues));
  if (!sequence) return std::nullopt;
  for (const std::string_view entry : split(list, separators)) {
    std::size_t open = entry.find('(');
    const auto position = positionOfSite(entry.substr(0, open), sequence->residues.size());
    if (open == std::string_view::npos || !position || !entry.ends_with(')')) return std::nullopt;
    if (entry.substr(open).starts_with("(Prot)(")) open = entry.find('(', open + 1);
    const std::string_view content = entry.substr(open + 1, entry.size() - open - 2);
    const auto mass = parseDouble(content);
    const bool isMass = mass && std::isfinite(*mass);
    sequence->modifications.push_back({*position, isMass ? "" : std::string(content), isMass ? *mass : 0});
  }
  return sequence;
}

}  // namespace

std::optional<std::string> translatePeptide(Notation notation, std::string_view sequence,
                                            std::string_view modifications) {
  if (notation == Notation::OpenMs) return std::string(sequence);
  const auto parsed = notation == Notation::MaxQuant
                          ? fromMaxQuant(sequence)
                          : fromSiteList(sequence, modifications, notation == Notation::FragPipe ? "," : ";");
  return parsed ? std::optional(parsed->toString()) : std::nullopt;
}

}  // namespace preciquant::exports
