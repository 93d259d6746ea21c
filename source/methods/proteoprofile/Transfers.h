#pragma once

#include <vector>

#include "BlockLinker.h"

namespace preciquant::proteoprofile {

struct IdentifiedGroup {
  Group group;
  IonIndex cluster;
  int charge;
  double logDensity;
  Group identified;  ///< The members that have the identification themselves.
};

/// Gives a q-value to each feature that has its identity only from other runs, and takes those above the limit out of
/// their clusters. `evidence` is indexed by feature.
///
/// A transfer goes wrong in two ways. An unrelated feature may lie close by chance: decoy transfers, of the same ions
/// moved to a mass where they are not, count those. Or the feature belongs to a neighbour, such as an isomer: decoys
/// never meet one, so the linker's own probabilities of that are added.
///
/// An unrelated ion brings its replicates, which then vouch for each other. So a transfer, like a decoy, is scored only
/// against the members that were identified.
void testTransfers(const FractionJob& job, const std::vector<RunCalibration>& calibrations, const LinkModel& model,
                   const std::vector<IdentifiedGroup>& groups, std::span<const LinkEvidence> evidence);

}  // namespace preciquant::proteoprofile
