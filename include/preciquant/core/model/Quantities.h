#pragma once

#include <Eigen/Core>

#include <string>
#include <vector>

#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Layout.h"

namespace preciquant {

/// Items in rows and assays in columns. `missing` marks a value that is not known.
using AbundanceMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

AbundanceMatrix missingMatrix(std::size_t rows, std::size_t columns);

/// Adds to a sum in which `missing` stands for "nothing yet".
inline void accumulate(double& sum, double value) {
  if (!isMissing(value)) sum = isMissing(sum) ? value : sum + value;
}

struct ProteinMatrix {
  std::vector<std::string> proteins;
  std::vector<std::string> assays;
  AbundanceMatrix values;          ///< On the linear scale.
  std::vector<int> peptideCounts;  ///< Distinct unique sequences of each protein. Empty where unknown.
  Descriptions descriptions{};

  /// Keeps the given rows, in the given order.
  void keepRows(const std::vector<std::uint32_t>& rows);
  void keepColumns(const std::vector<std::uint32_t>& columns);
};

/// The rows of the named proteins. A name is a whole row name, one member of a group, or a part of an accession between
/// bars, such as P02768 of "sp|P02768|ALBU_HUMAN". `noIndex` unless exactly one row fits.
std::uint32_t findProtein(const std::vector<std::string>& proteins, std::string_view name);
/// Throws InvalidOption, naming `option`, for a name that is not found or is given twice.
std::vector<std::uint32_t> findProteins(const std::vector<std::string>& proteins, const std::vector<std::string>& names,
                                        const std::string& option);

struct PeptideRow {
  std::string sequence;
  int charge = 0;              ///< 0 where charge states are combined.
  std::string protein;         ///< The group's name, or all accessions of a shared peptide.
  GroupIndex group = noIndex;  ///< `noIndex` for a shared peptide.
  double rt = missing;
  double mz = missing;
  double qValue = missing;  ///< The best among its PSMs.
};

struct PeptideMatrix {
  std::vector<PeptideRow> rows;  ///< Sorted by protein, sequence and charge.
  AbundanceMatrix values;        ///< On the linear scale.

  /// The rows of each protein group.
  [[nodiscard]] Buckets byGroup(std::size_t groupCount) const;
  [[nodiscard]] int distinctSequences(std::span<const std::uint32_t> someRows) const;
};

enum class PeptideLevel {
  Ion,                 ///< A modified sequence at one charge.
  ModifiedSequence,    ///< All charge states.
  UnmodifiedSequence,  ///< All charge states and modified forms.
};

struct PeptideRows {
  std::vector<PeptideRow> rows;
  Buckets ions;  ///< The ions of each row.
};

PeptideRows collectPeptides(const IonTable& table, const Annotation& annotation, PeptideLevel level);

/// Sums `intensity`, which has a value for each measurement, over each row's ions and each assay's fractions.
PeptideMatrix sumPeptides(const IonTable& table, std::span<const double> intensity, const Annotation& annotation,
                          const Layout& layout, PeptideLevel level);

/// What the tests of proteins start from. A protein matrix is one with a single nameless peptide a protein.
struct PeptideStudy {
  PeptideMatrix peptides;
  std::vector<std::string> proteins;  ///< By the peptides' `group`.
  std::vector<std::string> assays;
  Descriptions descriptions{};

  static PeptideStudy ofProteins(const ProteinMatrix& matrix);
};

}  // namespace preciquant
