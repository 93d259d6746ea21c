#pragma once

#include <string>

#include "Dialects.h"
#include "preciquant/formats/table/Header.h"

namespace preciquant::exports {

/// The dialect that fits the header, or else the one that lacks only a column or two, whose error is then the clearest.
/// Null if none comes close.
const Dialect* closestDialect(const table::Header& header, Acquisition wanted);

/// For a table that we know and cannot use: what it is, and what to give instead. Otherwise empty.
std::string_view adviceOn(const table::Header& header);

}  // namespace preciquant::exports
