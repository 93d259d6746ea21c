#include "DialectChoice.h"

#include <algorithm>
#include <array>

#include "WideColumns.h"
#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::exports {
namespace {

constexpr double overAThird = 0.34;

double absentShare(const Dialect& dialect, const table::Header& header) {
  double absent = 0;
  const auto required = static_cast<double>(dialect.required.size());
  for (const FieldColumn& column : dialect.required) {
    if (!header.has(column.names) && ++absent / required >= overAThird) return 1;
  }
  const double share = absent / required;
  const auto showsOtherTable = [&](std::uint32_t c) { return header.matchesAny(c, dialect.unless); };
  if (!dialect.unless.empty() && std::ranges::any_of(indices(header.size()), showsOtherTable)) return 1;
  const bool needsWide = dialect.wide.kind != WideColumns::Kind::None && dialect.wide.kind != WideColumns::Kind::Areas;
  return needsWide && findWideColumns(dialect, header).empty() ? 1 : share;
}

struct OtherTable {
  std::string_view columns;  ///< It has all of these, which are separated by '&'.
  std::string_view advice;
};

constexpr auto otherTables = std::to_array<OtherTable>({
    {"Localization prob&Proteins", "one of MaxQuant's tables of sites. Give evidence.txt"},
    {"Majority protein IDs",
     "MaxQuant's proteinGroups.txt, which has no ions. Give evidence.txt, or give this file to ProteinComparator"},
    {"Sequence&Charges&Proteins",
     "one of MaxQuant's summaries of peptides, in a form that we do not read. Give evidence.txt"},
    {"Raw file&Scan number", "MaxQuant's msms.txt or msmsScans.txt, which lists spectra. Give evidence.txt"},
    {"Raw file&Number of isotopic peaks&Retention length (FWHM)", "MaxQuant's allPeptides.txt. Give evidence.txt"},
    {"Raw file&Enzyme", "MaxQuant's summary.txt. Give evidence.txt"},
    {"Precursor.Id|transition_group_id&Product.Mz", "a spectral library. Give the report of the search"},
    {"File.Name&Precursors.Identified", "DIA-NN's table of statistics. Give report.parquet or report.tsv"},
    {"Protein.Group&Protein.Names",
     "DIA-NN's pg_matrix, which has no ions. Give report.parquet or report.tsv, or give this file to "
     "ProteinComparator"},
    {"Genes&N.Sequences", "one of DIA-NN's matrices of genes. Give report.parquet or report.tsv"},
    {"Protein&Indistinguishable Proteins",
     "one of FragPipe's tables of proteins. Give combined_ion.tsv or psm.tsv, or give combined_protein.tsv to "
     "ProteinComparator"},
    {"Peptide|Peptide Sequence&Spectral Count",
     "FragPipe's ion.tsv or peptide.tsv of one run. Give combined_ion.tsv or psm.tsv"},
    {"ReferenceIntensity", "a table of FragPipe's TMT-Integrator. Give the psm.tsv of each plex"},
    {"sage_discriminant_score",
     "Sage's results.sage.tsv, which has no intensities. Search with 'lfq' on, and give lfq.tsv"},
    {"Accession&Master|Protein FDR Confidence: Combined|Sum PEP Score",
     "Proteome Discoverer's table of proteins. Export its PSMs or peptide groups"},
    {"PG.ProteinGroups|PG.ProteinAccessions&PG.Quantity",
     "a Spectronaut report with no ions. Export R.FileName, EG.ModifiedSequence, FG.Charge and FG.Quantity too"},
    {"protein&sequence&charge&unique", "one of our peptide matrices. Give it to ProteinComparator"},
    {"MTD&mzTab-version", "an mzTab. Give it to ProteinComparator or another statistical tool"},
    {"Spectra_Filepath|comment[data file]", "a design. Give it to -design"},
});

}  // namespace

std::string_view adviceOn(const table::Header& header) {
  for (const auto& [columns, advice] : otherTables) {
    if (std::ranges::all_of(split(columns, "&"), [&](std::string_view names) { return header.has(names); }))
      return advice;
  }
  return {};
}

const Dialect* closestDialect(const table::Header& header, Acquisition wanted) {
  // Most lines that are tried are rows of data.
  if (std::ranges::count_if(header.names(), [](const std::string& name) { return name.size() > 2; }) < 3)
    return nullptr;
  const Dialect* best = nullptr;
  // A short list of columns is easily nearly met, so what counts is the share that is absent.
  std::pair least(overAThird, false);
  for (const Dialect& dialect : dialects()) {
    const double absent = absentShare(dialect, header);
    if (absent == 0) return &dialect;
    if (const std::pair own(absent, dialect.acquisition != wanted); own < least) {
      least = own;
      best = &dialect;
    }
  }
  return adviceOn(header).empty() ? best : nullptr;
}

}  // namespace preciquant::exports
