#include "preciquant/core/model/Quantities.h"

#include <tuple>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant {
namespace {

template <class Value>
void keepEntries(std::vector<Value>& values, const std::vector<std::uint32_t>& kept) {
  if (values.empty()) return;
  std::vector<Value> result;
  result.reserve(kept.size());
  for (const std::uint32_t index : kept) result.push_back(values[index]);
  values = std::move(result);
}

/// One row for each peptide, and the rank of that row's names among all rows. Equal names have equal ranks.
std::pair<std::vector<PeptideRow>, std::vector<std::uint32_t>> describePeptides(const Identifications& identifications,
                                                                                const Annotation& annotation,
                                                                                PeptideLevel level) {
  std::vector<PeptideRow> rows(identifications.peptides.size());
  for (PeptideIndex p = 0; p < rows.size(); ++p) {
    const std::string& sequence = identifications.peptides[p].sequence;
    rows[p].sequence = level == PeptideLevel::UnmodifiedSequence ? unmodified(sequence) : sequence;
    rows[p].group = annotation.groups.groupOfPeptide[p];
    rows[p].protein =
        rows[p].group == noIndex ? accessionsOf(p, identifications) : annotation.groups.names[rows[p].group];
  }
  for (const Psm& psm : identifications.psms) {
    if (psm.peptide != noIndex) rows[psm.peptide].qValue = std::fmin(rows[psm.peptide].qValue, psm.qValue);
  }
  const auto names = [&](PeptideIndex p) { return std::tie(rows[p].protein, rows[p].sequence); };
  const auto order = orderBy(rows.size(), names);
  std::vector<std::uint32_t> ranks(rows.size());
  for (std::uint32_t k = 1; k < order.size(); ++k) {
    ranks[order[k]] = names(order[k]) == names(order[k - 1]) ? ranks[order[k - 1]] : k;
  }
  return {std::move(rows), std::move(ranks)};
}

}  // namespace

AbundanceMatrix missingMatrix(std::size_t rows, std::size_t columns) {
  AbundanceMatrix matrix(rows, columns);
  preferLargePages(matrix.data(), rows * columns * sizeof(double));
  parallelBlocks(rows * columns, 1U << 18U, [&](std::size_t begin, std::size_t end) {
    std::fill(matrix.data() + begin, matrix.data() + end, missing);
  });
  return matrix;
}

void ProteinMatrix::keepRows(const std::vector<std::uint32_t>& rows) {
  keepEntries(proteins, rows);
  keepEntries(peptideCounts, rows);
  values = values(rows, Eigen::all).eval();
}

void ProteinMatrix::keepColumns(const std::vector<std::uint32_t>& columns) {
  keepEntries(assays, columns);
  values = values(Eigen::all, columns).eval();
}

std::uint32_t findProtein(const std::vector<std::string>& proteins, std::string_view name) {
  for (const std::string_view separators : {"", ";", ";|/"}) {
    const auto fits = [&](const std::string& protein) {
      return contains(protein, name) && std::ranges::count(split(protein, separators), name) > 0;
    };
    const auto count = std::ranges::count_if(proteins, fits);
    if (count > 0) return count == 1 ? toIndex(std::ranges::find_if(proteins, fits) - proteins.begin()) : noIndex;
  }
  return noIndex;
}

std::vector<std::uint32_t> findProteins(const std::vector<std::string>& proteins, const std::vector<std::string>& names,
                                        const std::string& option) {
  std::vector<std::uint32_t> rows;
  for (const std::string& name : names) {
    const std::uint32_t row = findProtein(proteins, name);
    requireOption(row != noIndex, option,
                  "names " + inQuotes(name) + ", which is absent from the data, or fits several proteins.");
    requireOption(std::ranges::count(rows, row) == 0, option,
                  "names the protein " + inQuotes(proteins[row]) + " twice.");
    rows.push_back(row);
  }
  return rows;
}

Buckets PeptideMatrix::byGroup(std::size_t groupCount) const {
  return {groupCount, rows.size(), [&](std::uint32_t row) { return rows[row].group; }};
}

int PeptideMatrix::distinctSequences(std::span<const std::uint32_t> someRows) const {
  std::vector<std::string> sequences;
  for (const std::uint32_t row : someRows) {
    if (!values.row(row).array().isNaN().all()) sequences.push_back(unmodified(rows[row].sequence));
  }
  sortUnique(sequences);
  return static_cast<int>(sequences.size());
}

PeptideRows collectPeptides(const IonTable& table, const Annotation& annotation, PeptideLevel level) {
  const auto described = describePeptides(table.identifications, annotation, level);
  const auto keyOf = [&](IonIndex ion) {
    const PeptideIndex peptide = annotation.peptideOfIon[ion];
    return std::pair(peptide == noIndex ? noIndex : described.second[peptide],
                     level == PeptideLevel::Ion ? table.ions[ion].charge : 0);
  };
  PeptideRows result;
  std::vector<std::uint32_t> rowOfIon(table.ions.size(), noIndex);
  IonIndex previous = noIndex;
  for (const IonIndex ion : orderBy(table.ions.size(), keyOf)) {
    if (annotation.peptideOfIon[ion] == noIndex) break;
    if (previous == noIndex || keyOf(ion) != keyOf(previous)) {
      PeptideRow& row = result.rows.emplace_back(described.first[annotation.peptideOfIon[ion]]);
      if (level == PeptideLevel::Ion) {
        row.charge = table.ions[ion].charge;
        row.rt = table.ions[ion].rt;
        row.mz = table.ions[ion].mz;
      }
    }
    result.rows.back().qValue =
        std::fmin(result.rows.back().qValue, described.first[annotation.peptideOfIon[ion]].qValue);
    rowOfIon[ion] = toIndex(result.rows.size() - 1);
    previous = ion;
  }
  result.ions = Buckets(result.rows.size(), rowOfIon);
  return result;
}

PeptideMatrix sumPeptides(const IonTable& table, std::span<const double> intensity, const Annotation& annotation,
                          const Layout& layout, PeptideLevel level) {
  PeptideRows peptides = collectPeptides(table, annotation, level);
  PeptideMatrix matrix{std::move(peptides.rows), missingMatrix(peptides.ions.size(), layout.assays.size())};
  constexpr std::size_t rowsPerBlock = 256;
  parallelBlocks(matrix.rows.size(), rowsPerBlock, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      for (const IonIndex ion : peptides.ions[row]) {
        for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
          const AssayIndex assay = layout.assayOfColumn[table.measurements.column[m]];
          if (assay != noIndex) accumulate(matrix.values(row, assay), intensity[m]);
        }
      }
    }
  });
  return matrix;
}

PeptideStudy PeptideStudy::ofProteins(const ProteinMatrix& matrix) {
  PeptideStudy study{{{}, matrix.values}, matrix.proteins, matrix.assays, matrix.descriptions};
  for (GroupIndex p = 0; p < matrix.proteins.size(); ++p) study.peptides.rows.push_back({"", 0, matrix.proteins[p], p});
  return study;
}

}  // namespace preciquant
