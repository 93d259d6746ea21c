#pragma once

#include "FractionSums.h"
#include "ProteinChanges.h"

namespace preciquant::response {

/// Goes on from the runs' present scales.
void correctJointly(std::vector<Fraction>& fractions, const FractionSums& sums, const CorrectionOptions& options,
                    const Progress& progress);

/// What the corrected runs of a fraction say of their ions and proteins.
struct Estimates {
  std::vector<IonEstimate> ions;
  std::vector<ProteinEstimate> proteins;
};

/// For a reference. A later run comes without its sample's other fractions, so these are of the fraction alone.
Estimates estimateAlone(Fraction& fraction);

}  // namespace preciquant::response
