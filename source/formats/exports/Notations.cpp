#include "Notations.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Sequence.h"
namespace preciquant::exports {
namespace {

std::string unimodNameOfMaxQuant(const std::string& name) {
  static const std::map<std::string, std::string> names{{"ox", "Oxidation"},
                                                        {"ac", "Acetyl"},
                                                        {"ph", "Phospho"},
                                                        {"de", "Deamidated"},
                                                        {"Deamidation", "Deamidated"},
                                                        {"+C2+H3+N+O", "Carbamidomethyl"},
                                                        {"+O", "Oxidation"},
                                                        {"+C2+H2+O", "Acetyl"},
                                                        {"+H+O3+P", "Phospho"}};
  const std::string withoutSites = name.substr(0, name.find(" ("));
  const auto known = names.find(withoutSites);
  return known == names.end() ? withoutSites : known->second;
}

std::optional<Sequence> fromMaxQuant(std::string_view text) {
  std::string plain;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    // Phosphorylation may be written as pS, pT or pY.
    depth += contains("([", text.substr(i, 1)) ? 1 : contains(")]", text.substr(i, 1)) ? -1 : 0;
    if (depth == 0 && text[i] == 'p' && i + 1 < text.size() && isUpper(text[i + 1])) {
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

/// The first residue of `candidates` that has no modification yet, or else the N-terminus.
std::size_t freeSite(const Sequence& sequence, std::string_view candidates) {
  for (std::size_t p = 1; p <= sequence.residues.size(); ++p) {
    if (candidates.find(sequence.residues[p - 1]) != std::string_view::npos &&
        std::ranges::count(sequence.modifications, p, &Modification::position) == 0)
      return p;
  }
  return 0;
}

/// "2xCarbamidomethyl [C1; C5]; 1xPhospho [S/T]". A site that is not known is the first that fits.
std::optional<Sequence> fromCountedList(std::string_view residues, std::string_view list) {
  auto sequence = Sequence::parse(bareResidues(residues));
  while (sequence && !list.empty()) {
    const std::size_t times = list.find('x');
    const std::size_t nameEnd = std::min({list.find(" ["), list.find(';'), list.size()});
    const double count = times < nameEnd ? parseDouble(list.substr(0, times)).value_or(0) : 0;
    const std::size_t end = list.substr(nameEnd).starts_with(" [") ? list.find(']', nameEnd) : nameEnd;
    if (!(count >= 1 && count <= 100) || end == std::string_view::npos) return std::nullopt;
    const std::vector<std::string_view> sites = split(list.substr(nameEnd, end - nameEnd), "[;");
    for (std::size_t k = 0; k < static_cast<std::size_t>(count); ++k) {
      const std::string_view site = sites.empty() ? "" : sites[std::min(k, sites.size() - 1)];
      const auto position = positionOfSite(site.substr(0, site.find('(')), sequence->residues.size());
      sequence->modifications.push_back(
          {position.value_or(freeSite(*sequence, site)), std::string(list.substr(times + 1, nameEnd - times - 1))});
    }
    list.remove_prefix(std::min(list.find_first_not_of("]; ", end), list.size()));
  }
  return sequence;
}

std::optional<Sequence> fromAlphaBase(std::string_view residues, std::string_view list, std::string_view sites) {
  auto sequence = Sequence::parse(residues);
  const std::vector<std::string_view> names = split(list, ";");
  const std::vector<std::string_view> places = split(sites, ";");
  if (!sequence || names.size() != places.size()) return std::nullopt;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const double place = parseDouble(places[k]).value_or(-2);
    if (!(place >= -1 && place <= static_cast<double>(sequence->residues.size()))) return std::nullopt;
    sequence->modifications.push_back({place < 0 ? sequence->residues.size() + 1 : static_cast<std::size_t>(place),
                                       std::string(names[k].substr(0, names[k].find('@')))});
  }
  return sequence;
}

std::string replaced(std::string_view original, std::string_view from, std::string_view to) {
  std::string text(original);
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::optional<Sequence> parseIn(Notation notation, std::string_view sequence, std::string_view modifications,
                                std::string_view sites) {
  const std::string_view modified = modifications.empty() ? sequence : modifications;
  switch (notation) {
    case Notation::MaxQuant: return fromMaxQuant(sequence);
    case Notation::ProteomeDiscoverer:
      return !modifications.empty() && isDigit(modifications.front()) && contains(modifications.substr(0, 3), "x")
                 ? fromCountedList(sequence, modifications)
                 : fromSiteList(sequence, modifications, ";");
    case Notation::FragPipe: return fromSiteList(sequence, modifications, ",");
    case Notation::SiteMasses: return Sequence::parse(modified);
    case Notation::UnsignedShifts: return Sequence::parse(replaced(replaced(modified, "[", "[+"), "+-", "-"));
    case Notation::AlphaBase: return fromAlphaBase(sequence, modifications, sites);
    default: break;
  }
  const bool hasNeighbours = sequence.size() > 4 && sequence[1] == '.' && sequence[sequence.size() - 2] == '.';
  return Sequence::parse(
      replaced(replaced(hasNeighbours ? sequence.substr(2, sequence.size() - 4) : sequence, "]-", "]"), "-[", ".["));
}

}  // namespace

std::optional<std::string> translatePeptide(Notation notation, std::string_view sequence,
                                            std::string_view modifications, std::string_view sites) {
  if (notation == Notation::OpenMs) return std::string(sequence);
  const auto parsed = parseIn(notation, sequence, modifications, sites);
  return parsed ? std::optional(parsed->toString()) : std::nullopt;
}

}  // namespace preciquant::exports
