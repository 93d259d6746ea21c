#pragma once

#include <memory>
#include <string>

#include "preciquant/formats/table/Piece.h"

namespace preciquant::table {

/// The first piece is the header, as line 1. Its `numbers` are 1 for the numeric columns. Throws IncompatibleInput in
/// an installation that has no Apache Arrow.
std::unique_ptr<PieceSource> openParquet(const std::string& path);

}  // namespace preciquant::table
