#include "preciquant/core/model/Descriptions.h"

#include <algorithm>

namespace preciquant {
namespace {

std::string_view bareAccession(std::string_view accession) {
  if (!accession.starts_with("sp|") && !accession.starts_with("tr|")) return accession;
  accession.remove_prefix(accession.find('|') + 1);
  return accession.substr(0, accession.find('|'));
}

}  // namespace

void Descriptions::add(std::string_view accession, std::string_view gene, std::string_view text) {
  constexpr std::string_view geneTag = " GN=";
  if (const std::size_t at = text.find(geneTag); gene.empty() && at != std::string_view::npos) {
    gene = text.substr(at + geneTag.size());
    gene = gene.substr(0, gene.find(' '));
  }
  text = trimmed(text.substr(0, std::min(text.find(" OS="), text.find(geneTag))));
  if (gene.empty() && text.empty()) return;
  Description& known = byAccession_[std::string(bareAccession(accession))];
  if (known.gene.empty()) known.gene = gene;
  if (known.text.empty()) known.text = text;
}

void Descriptions::merge(const Descriptions& other) {
  for (const auto& [accession, description] : other.byAccession_) add(accession, description.gene, description.text);
}

Description Descriptions::of(std::string_view proteins) const {
  Description result;
  std::vector<std::string> genes;
  for (const std::string_view member : split(proteins, ";")) {
    const auto found = byAccession_.find(bareAccession(member));
    if (found == byAccession_.end()) continue;
    if (result.text.empty()) result.text = found->second.text;
    for (const std::string_view gene : split(found->second.gene, ";")) {
      if (std::ranges::count(genes, gene) == 0) genes.emplace_back(gene);
    }
  }
  result.gene = join(genes, ";");
  return result;
}

}  // namespace preciquant
