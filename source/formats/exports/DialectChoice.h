#pragma once

#include <string>
#include <vector>

#include "Dialects.h"
#include "preciquant/formats/table/TableReader.h"
namespace preciquant::exports {

struct WideColumn {
  std::string channel;  ///< Or the label.
  std::size_t index;
};

std::vector<WideColumn> findWideColumns(const Dialect& dialect, const table::Header& header);

/// The dialect that fits the header, or else the one that lacks only a column or two, whose error is then the clearest.
/// Null if none comes close.
const Dialect* closestDialect(const table::Header& header, Acquisition wanted);

}  // namespace preciquant::exports
