#pragma once

#include <optional>
#include <string>
#include <string_view>

/// The spelling of single cells: numbers, missing values, and text that a spreadsheet would take for a formula.
namespace preciquant::table {

/// Empty, NA, N/A, #N/A, NaN or null, in any case.
bool isMissingMarker(std::string_view cell);

enum class DecimalMark { Unknown, Point, Comma };

/// The decimal mark that a cell proves. "1,234" and "1.234" prove none, since either may group thousands.
DecimalMark provenMark(std::string_view cell);

/// A number with the given mark, and perhaps with its thousands grouped. `Unknown` admits no comma.
std::optional<double> parseNumber(std::string_view cell, DecimalMark mark);

/// Puts an apostrophe before text that starts with = + - or @, which keeps it text in a spreadsheet.
std::string guardFormula(std::string_view text);
/// The inverse of `guardFormula`.
std::string_view unguardFormula(std::string_view cell);

}  // namespace preciquant::table
