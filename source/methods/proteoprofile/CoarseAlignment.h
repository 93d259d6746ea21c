#pragma once

#include <vector>

#include "LinkModel.h"

namespace preciquant::proteoprofile {

/// A first alignment of each run to a reference run, which needs neither identifications nor tolerances. Features of
/// equal mass are paired at any distance in time, and the true pairs stand out as the longest chain that rises in both
/// runs' times. Sets the model's first scales, and warns of runs whose chain chance could explain.
std::vector<RunCalibration> alignCoarsely(const FractionJob& job, LinkModel& model);

}  // namespace preciquant::proteoprofile
