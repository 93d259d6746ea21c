#pragma once

#include <string>
#include <vector>

#include "Dialects.h"
#include "preciquant/table/TableReader.h"
namespace preciquant::table {

struct WideColumn {
  std::string channel;  ///< Or the label.
  std::size_t index;
};

std::vector<WideColumn> findWideColumns(const Dialect& dialect, const Header& header);

/// The dialect that fits the header, or else the one that lacks only a column or two, whose error is then the clearest.
/// Null if none comes close.
const Dialect* closestDialect(const Header& header, Acquisition wanted);

}  // namespace preciquant::table
