#pragma once

#include <vector>

#include "preciquant/core/identify/PsmMapping.h"

namespace preciquant {

/// Finds the run of each set of search results, and sets its PSMs' column to the run's first. A run whose name was
/// only guessed takes the name that the results give it. Throws IncompatibleInput for results of an unknown run.
std::vector<LoosePsm> matchSearches(const std::vector<SearchedRun>& searches, std::vector<Column>& columns,
                                    Identifications& identifications, Summary& summary);

}  // namespace preciquant
