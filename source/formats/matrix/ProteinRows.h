#pragma once

#include <string>
#include <vector>

#include "preciquant/formats/matrix/ProteinFile.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::matrix {

/// Collects the rows of a protein matrix, and lets only usable values in.
class ProteinRows {
 public:
  /// Returns false, and adds nothing, if the protein already has a row.
  bool add(std::string_view protein, std::span<const double> values, double peptides = missing);
  ProteinMatrix finish(std::vector<std::string> assays, const std::string& path, Summary& summary);

 private:
  Dictionary names_;
  std::vector<double> values_;
  std::vector<int> peptideCounts_;
  IntensityScreen screen_;
  std::size_t negative_ = 0;
};

/// Collects the rows of a peptide matrix in the same way.
class PeptideCollector {
 public:
  /// The row's group is set from its protein, unless it is shared.
  void add(PeptideRow row, bool isUnique, std::span<const double> values);
  PeptideStudy finish(std::vector<std::string> assays, const std::string& path, Summary& summary);
  [[nodiscard]] bool empty() const { return rows_.empty(); }

 private:
  Dictionary proteins_;
  std::vector<PeptideRow> rows_;
  std::vector<double> values_;
  IntensityScreen screen_;
  std::size_t negative_ = 0;
};

/// Throws IncompatibleInput for values that are clearly logarithms, and warns of those that may be.
void checkLinearScale(const std::vector<double>& values, std::size_t negative, const std::string& path,
                      Summary& summary);

ProteinFile readMzTabProteins(const std::string& path, bool withPeptides, Summary& summary);
ProteinFile readPeptideMatrix(table::TableReader& reader, Summary& summary);

}  // namespace preciquant::matrix
