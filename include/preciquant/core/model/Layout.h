#pragma once

#include <optional>
#include <string>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Column.h"
#include "preciquant/core/model/Design.h"

namespace preciquant {

/// A design applied to the columns of one data set. It holds only the assays that were measured.
struct Layout {
  AssayTable assays;
  std::vector<AssayIndex> assayOfColumn;  ///< `noIndex` for a channel that the design leaves out.
  std::vector<int> fractionOfColumn;
  std::vector<std::string> pathOfColumn{};  ///< As a design spells it. Empty without one.

  /// The columns of each fraction, by ascending fraction and assay.
  [[nodiscard]] std::vector<std::vector<ColumnIndex>> fractions() const;
};

/// Each run or channel is a sample, with the factors that an export states.
Layout layoutWithoutDesign(const std::vector<Column>& columns);

bool statesFractions(const std::vector<Column>& columns);
/// The design that an export's own columns give. Nothing if they do not say which runs belong together.
std::optional<Design> statedDesign(const std::vector<Column>& columns);

/// Matches runs by file stem. Throws IncompatibleInput, with the leftovers of both sides, if the design lacks a run.
Layout applyDesign(const std::vector<Column>& columns, const Design& design, Summary& summary);

/// The design's assay for each column of a protein matrix, found by assay name or else by run name.
AssayTable matchAssays(const std::vector<std::string>& names, const std::string& matrixFile, const Design& design,
                       Summary& summary);

}  // namespace preciquant
