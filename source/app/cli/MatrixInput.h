#pragma once

#include <string>

#include "preciquant/app/cli/Tool.h"
#include "preciquant/core/model/Quantities.h"

namespace preciquant::cli {

/// A protein matrix whose columns are matched to a design, and in its order.
struct MatrixStudy {
  std::string file;
  ProteinMatrix matrix;
  AssayTable assays;
  std::vector<bool> isNormalizer{};  ///< Empty unless the file says.
};

/// Reads a protein matrix or an mzTab. Without a design, each column is a sample.
MatrixStudy readMatrixStudy(const std::string& path, const Design* design, Summary& summary);

struct PeptideInput {
  PeptideStudy study;
  AssayTable assays;
  bool hasPeptides = true;
};

/// Reads a peptide matrix, an mzTab or a consensusXML, or else a protein matrix. The columns are in the design's order.
PeptideInput readPeptideStudy(const std::string& path, const Design& design, Summary& summary);

/// Several results of one study, over the assays that all have.
struct MatrixSet {
  std::vector<std::string> names;
  std::vector<ProteinMatrix> matrices;
  AssayTable assays;

  std::vector<std::string> normalizers{};  ///< Those that any file names as such.

  /// Drops the assays that have no value in one of the results.
  void dropEmptyAssays(Summary& summary);
};

/// The input options of the tools that compare results.
class MatrixInput {
 public:
  void declare(OptionList& options, bool needsDesign);
  MatrixSet read(Summary& summary) const;

 private:
  [[nodiscard]] std::vector<std::string> names() const;

  std::vector<std::string> files_;
  std::vector<std::string> names_;
  std::string design_;
};

}  // namespace preciquant::cli
