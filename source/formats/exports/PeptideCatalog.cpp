#include "PeptideCatalog.h"

#include <algorithm>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant::exports {
namespace {

bool isContaminantName(std::string_view accession) {
  return accession.starts_with("contam_") || accession.starts_with("CON__");
}

/// DIA-NN 1.8 writes the channel into the modification, as in "SILAC-K-H" or "mTRAQ-n-4". Takes it out.
std::string takeChannel(std::string& text) {
  auto sequence = contains(text, "-") ? Sequence::parse(text) : std::nullopt;
  if (!sequence) return {};
  std::string channel;
  for (Modification& modification : sequence->modifications) {
    const std::vector<std::string_view> parts = split(modification.name, "-");
    if (parts.size() != 3 || parts[1].size() != 1 || parts[2].size() > 2) continue;
    channel = parts[2];
    modification.name = std::string(parts[0]);
  }
  if (!channel.empty()) text = sequence->toString();
  return channel;
}

}  // namespace

void PeptideCatalog::startFile(const RowParser& parser) {
  parser_ = &parser;
  spellings_ = {};
  entries_.clear();
  sawOddName_ = false;
}

const PeptideCatalog::Entry& PeptideCatalog::of(const RowBatch& batch, const RowBatch::Row& row) {
  const auto [index, isNew] = spellings_.add(batch[row.peptide], row.peptide.hash);
  if (isNew) entries_.push_back(interpret(batch[row.peptide], row));
  return entries_[index];
}

PeptideCatalog::Entry PeptideCatalog::interpret(std::string_view cells, const RowBatch::Row& row) {
  const std::string_view spelt = parser_->cellOf(cells, Field::Sequence);
  const std::string_view modifications = parser_->cellOf(cells, Field::Modifications);
  if (spelt.empty()) return {};
  auto sequence =
      translatePeptide(parser_->dialect().notation, spelt, modifications, parser_->cellOf(cells, Field::Sites));
  if (!sequence) {
    throw MalformedInput(parser_->path(), row.values.line,
                         "column " + inQuotes(parser_->headingOf(Field::Sequence)) + ": " +
                             inQuotes(trimmed(std::string(spelt) + " " + std::string(modifications))) +
                             " is not a peptide as in " + std::string(parser_->dialect().name) + ".");
  }
  if (!sawOddName_ && !Sequence::parse(*sequence)) {
    sawOddName_ = true;
    summary_.warn(parser_->path() + ", line " + std::to_string(row.values.line) + ": " + inQuotes(*sequence) +
                  " is not a peptide. Such names are linked between runs only where they are spelled exactly alike.");
  }
  Entry entry{noIndex, takeChannel(*sequence)};
  const std::string light = withoutIsotopeLabels(*sequence);
  entry.isHeavy = light != *sequence;
  if (entry.isHeavy) lightFormsOfHeavy_.insert(light);
  entry.peptide = identifications_.addPeptide(keepsLabels_ ? *sequence : light, proteinsOf(cells, row));
  return entry;
}

std::vector<ProteinIndex> PeptideCatalog::proteinsOf(std::string_view cells, const RowBatch::Row& row) {
  const Dialect& dialect = parser_->dialect();
  const std::string_view leaders = parser_->cellOf(cells, Field::Protein);
  describe(leaders, row);
  std::vector<std::string> accessions;
  for (const Field field : {Field::Protein, Field::OtherProteins}) {
    for (const std::string_view accession : split(parser_->cellOf(cells, field), dialect.proteinSeparators))
      accessions.emplace_back(accession);
  }
  const auto isHeading = [&](std::string_view name) {
    return looseName(name) == looseName(parser_->headingOf(Field::Protein));
  };
  if (!accessions.empty() && std::ranges::any_of(split(dialect.groupColumns, "|"), isHeading)) {
    std::ranges::sort(accessions);
    return {identifications_.addProtein(join(accessions, ";"))};
  }

  // A database of contaminants has its own copy of albumin or of a spike-in. That is no other protein.
  const std::vector<std::string> all = accessions;
  const bool hasTarget = !std::ranges::all_of(all, isContaminantName);
  std::erase_if(accessions, [&](const std::string& name) {
    const bool isCopy = name.starts_with("contam_") && std::ranges::count(all, name.substr(name.find('_') + 1)) > 0;
    return isCopy || (keepsContaminants_ && hasTarget && isContaminantName(name));
  });
  std::vector<ProteinIndex> proteins;
  for (const std::string& accession : accessions) {
    proteins.push_back(identifications_.addProtein(accession));
    // Older versions of FragPipe have no other mark.
    if (keepsContaminants_ || dialect.proteinSeparators != "," || !isContaminantName(accession)) continue;
    identifications_.proteins[proteins.back()].contaminant = true;
    noteContaminated(leaders);
  }
  return proteins;
}

void PeptideCatalog::describe(std::string_view leaders, const RowBatch::Row& row) {
  if ((row.gene.empty() && row.description.empty()) || !described_.add(leaders).isNew) return;
  const std::vector<std::string_view> accessions = split(leaders, parser_->dialect().proteinSeparators);
  const std::vector<std::string_view> genes = split(row.gene, ";");
  const std::vector<std::string_view> texts = split(row.description, ";");
  // Programs list each gene once, so a list of several says which is whose only if it is as long.
  const auto partOf = [&](const std::vector<std::string_view>& parts, std::string_view whole, std::size_t k) {
    if (accessions.size() == 1) return whole;
    if (parts.size() == accessions.size()) return parts[k];
    return parts.size() == 1 ? whole : std::string_view();
  };
  for (std::size_t k = 0; k < accessions.size(); ++k)
    identifications_.descriptions.add(accessions[k], partOf(genes, row.gene, k), partOf(texts, row.description, k));
}

void PeptideCatalog::noteContaminated(std::string_view proteins) {
  for (const std::string_view accession : split(proteins, parser_->dialect().proteinSeparators)) {
    if (!isContaminantName(accession)) contaminated_.emplace(accession);
  }
}

void PeptideCatalog::report() const {
  if (contaminated_.empty()) return;
  summary_.result("proteins with peptides that are left out as a contaminant's (see -keep_contaminants)",
                  listed(std::vector(contaminated_.begin(), contaminated_.end()), 30));
}

double PeptideCatalog::pairedShare() const {
  const std::vector<Peptide>& all = identifications_.peptides;
  const auto pairs =
      std::ranges::count_if(all, [&](const Peptide& peptide) { return lightFormsOfHeavy_.contains(peptide.sequence); });
  return pairs == 0 ? 0 : 2 * static_cast<double>(pairs) / static_cast<double>(all.size());
}

}  // namespace preciquant::exports
