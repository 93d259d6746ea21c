#pragma once

#include "preciquant/core/base/Parallel.h"
#include "preciquant/methods/isobaric/Sweep.h"

/// Each estimator gives abundances that still include the loading.
namespace preciquant::isobaric {

/// Means or medians, over spectra or over peptides, about the spectrum's centre or its pool.
SweepResult summarizeDirectly(const Plex& plex, Method method);

/// Eq. 7 for one plex, and eq. 9 for several.
std::vector<SweepResult> fitMixedModel(std::span<const Plex> plexes);

SweepResult sweepWithWeights(const Plex& plex);

}  // namespace preciquant::isobaric
