#pragma once

#include <string>
#include <string_view>
namespace preciquant::simulation {

/// Gives a file to each parser of a group: measurements, tables, openms or spectra. Returns how many accept it.
/// A refusal must be an `Error`. Any other exception gets through.
int parseAs(std::string_view group, const std::string& path);

}  // namespace preciquant::simulation
