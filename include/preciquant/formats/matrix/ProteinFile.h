#pragma once

#include <optional>
#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"

namespace preciquant::matrix {

struct ProteinFile {
  ProteinMatrix matrix;
  /// For an mzTab, each assay's run, with its number within the run where there are several. Another program's sample
  /// names need not be those of the design.
  std::vector<std::string> runNames;
  std::vector<bool> isNormalizer{};        ///< From an mzTab of InteQuan. Otherwise empty.
  std::optional<PeptideStudy> peptides{};  ///< Only from `readQuantities`.
};

/// Reads a protein matrix, or the protein section of an mzTab.
ProteinFile readProteinFile(const std::string& path, Summary& summary);

/// The same, or a peptide matrix, which leaves `matrix` with only its assays. An mzTab gives its peptides too.
ProteinFile readQuantities(const std::string& path, Summary& summary);

}  // namespace preciquant::matrix
