#pragma once

#include <span>
#include <vector>

#include "preciquant/core/base/Types.h"

namespace preciquant::exports {

/// One part of a precursor in one run: a fragment, an isotope, or its signal at one FAIMS voltage.
struct PartValue {
  std::uint32_t run;  ///< Counted from 0 within the precursor, as is `part`.
  std::uint32_t part;
  double value;  ///< 0 was looked for and not found.
};

/// Each run's sum over all parts. A part that a run lacks is filled in by its share in the other runs, since the plain
/// sum would be too small. `missing` where the run's parts hold under `leastShare`, or link it to too few others.
std::vector<double> completeSums(std::span<const PartValue> values, std::size_t runs, std::size_t parts,
                                 double leastShare);

}  // namespace preciquant::exports
