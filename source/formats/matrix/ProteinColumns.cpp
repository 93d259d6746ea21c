#include "ProteinColumns.h"

#include <algorithm>
#include <array>

#include "preciquant/core/base/Error.h"

namespace preciquant::matrix {
namespace {

struct ProteinExport {
  std::string_view name;
  std::string_view marker;
  std::string_view patterns;  ///< The first that has values. The '*' is the sample.
  std::string_view except;
};

constexpr auto proteinExports = std::to_array<ProteinExport>({
    {"MaxQuant proteinGroups.txt", "Majority protein IDs", "Reporter intensity corrected *|LFQ intensity *|Intensity *",
     ""},
    {"FragPipe combined_protein.tsv", "Indistinguishable Proteins", "* MaxLFQ Intensity|* Intensity",
     "* Unique Intensity|* Total Intensity|* Razor Intensity|* MaxLFQ Unique Intensity|* MaxLFQ Total Intensity"},
    {"Spectronaut proteins", "PG.ProteinGroups|PG.ProteinAccessions", "* PG.Quantity", ""},
    {"Proteome Discoverer proteins", "Master|Sum PEP Score|Protein FDR Confidence: Combined",
     "Abundances (Normalized): *|Abundance: *", "Abundance Ratio *"},
});

constexpr std::string_view geneColumns = "gene|genes|gene name|gene names|gene symbol|symbol|PG.Genes";
constexpr std::string_view descriptionColumns =
    "description|protein description|First.Protein.Description|PG.ProteinDescriptions|protein names";
constexpr std::string_view peptideColumns = "peptides|unique peptides|N.Proteotypic.Sequences|Combined Total Peptides";
constexpr std::string_view otherDescribingColumns =
    "N.Sequences|Protein.Ids|Entry Name|Organism|Coverage|Length|MW|Mol. weight "
    "[kDa]|Score|PSMs|q_value|Reverse|Decoy|Potential contaminant|Contaminant";

std::optional<std::size_t> firstOf(const table::Header& header, std::string_view names) {
  const std::vector<std::size_t> columns = header.findAll(names);
  return columns.empty() ? std::nullopt : std::optional(columns.front());
}

void findExportedValues(const ProteinExport& kind, const table::TableReader& reader, ProteinColumns& columns,
                        Summary& summary) {
  const table::Header& header = reader.header();
  if (header.has("Ratio H/L"))
    throw IncompatibleInput(reader.path() + " has sums over isotope labels. Give MaxQuant's evidence.txt to InteQuan.");
  for (const std::string_view pattern : split(kind.patterns, "|")) {
    for (std::size_t c = 0; c < header.size(); ++c) {
      std::optional<std::string> sample = header.matchesAny(c, kind.except) ? std::nullopt : header.match(c, pattern);
      if (!sample) continue;
      if (sample->starts_with('[') && contains(*sample, "] ")) sample->erase(0, sample->find("] ") + 2);
      columns.values.push_back(c);
      columns.samples.push_back(*sample);
    }
    if (!columns.values.empty())
      return summary.result("columns read from " + std::string(kind.name), std::string(pattern));
  }
  reader.fail("this is " + std::string(kind.name) + ", but it has no column of intensities for each sample.");
}

void findPlainValues(const table::TableReader& reader, ProteinColumns& columns, Summary& summary) {
  const table::Header& header = reader.header();
  std::vector<std::string> describing;
  for (std::size_t c = 0; c < header.size(); ++c) {
    const std::string& name = header.names()[c];
    if (name.empty() || c == columns.protein) continue;
    const auto isAmong = [&](std::string_view names) { return header.matchesAny(c, names); };
    if (reader.holdsText(c) ||
        std::ranges::any_of(std::array{geneColumns, descriptionColumns, peptideColumns, otherDescribingColumns},
                            isAmong)) {
      describing.push_back(name);
    } else {
      columns.values.push_back(c);
      columns.samples.push_back(name);
    }
  }
  if (columns.values.empty())
    reader.fail("no column holds a sample's numbers. These are text: " + listed(describing) + ".");
  if (!describing.empty()) summary.result("columns that are no samples", listed(describing));
}

}  // namespace

ProteinColumns ProteinColumns::of(table::TableReader& reader, Summary& summary) {
  const table::Header& header = reader.header();
  ProteinColumns columns{reader.require(nameColumns), firstOf(header, geneColumns), firstOf(header, descriptionColumns),
                         firstOf(header, peptideColumns)};
  if (columns.peptides && reader.holdsText(*columns.peptides)) columns.peptides.reset();
  const auto* kind =
      std::ranges::find_if(proteinExports, [&](const ProteinExport& own) { return header.has(own.marker); });
  if (kind == proteinExports.end()) {
    findPlainValues(reader, columns, summary);
  } else {
    findExportedValues(*kind, reader, columns, summary);
  }
  if (kind != proteinExports.end() || header.has("Protein.Group")) reader.allowShortRows(columns.protein + 1);
  for (const char* mark : {"Reverse|Decoy", "Potential contaminant|Contaminant", "Only identified by site"}) {
    if (const auto column = firstOf(header, mark)) columns.marks.push_back(*column);
  }
  Dictionary seen;
  for (const std::string& name : columns.samples) {
    if (!seen.add(name).isNew) reader.fail("two columns are named " + inQuotes(name) + ".");
  }
  return columns;
}

}  // namespace preciquant::matrix
