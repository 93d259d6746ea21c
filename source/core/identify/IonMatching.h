#pragma once

#include <span>
#include <vector>

#include "preciquant/core/model/IonTable.h"

namespace preciquant {

struct IonAssignment {
  std::vector<IonIndex> ionOfMeasurement;
  std::size_t ionCount = 0;
};

/// Links measurements across runs by peptide and charge. Where a run has several for one ion, the strongest is linked.
/// The others, and the unidentified ones, become ions of their own, so that nothing is lost.
IonAssignment matchByPeptide(const Measurements& measurements, std::span<const PeptideIndex> peptides,
                             Summary& summary);

}  // namespace preciquant
