#pragma once

#include "PlexBuilder.h"

namespace preciquant::isobaric {

/// Takes the mean of the plex's reference channels from each protein and peptide. One that they lack loses its values.
void relateToReferences(const PlexLabels& labels, const std::vector<ChannelRole>& roles, SweepResult& swept,
                        Summary& summary);

}  // namespace preciquant::isobaric
