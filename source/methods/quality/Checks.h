// Checks that tell whether a study went wrong. They only add findings to a summary, and change no number.
// The limits are rules of thumb, wide enough that sound public studies pass.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Overview.h"
#include "preciquant/core/model/Study.h"

namespace preciquant::quality {

/// All checks of a quantified study. `isUsed` is by assay, and empty for all.
void checkStudy(const Study& study, std::span<const double> corrected, std::vector<bool> isUsed, Summary& summary);

/// Few ions, a gap in the gradient, a very different amount, and fractions that are none.
void checkRuns(const Study& study, const std::vector<bool>& isUsed, Summary& summary);

/// Swaps, duplicates, outliers, batches, and changes that go one way. `profiles` are from `SampleProfiles.h`.
void checkSamples(AbundanceMatrix profiles, const AssayTable& assays, const Levels& conditions, Summary& summary);

/// Parts of `checkSamples`, on centred profiles. An assay with no condition takes no part.
void findSwaps(const AbundanceMatrix& profiles, const AssayTable& assays, const Levels& conditions, Summary& summary);
void checkTechnicalFactors(const AbundanceMatrix& profiles, const AssayTable& assays, const Levels& conditions,
                           Summary& summary);

/// The design's columns that say how samples were measured, such as a batch or a plate.
std::vector<std::string> batchFactors(const AssayTable& assays);

/// A run that links far fewer of its features than the others.
void checkLinks(const IonTable& table, const std::vector<bool>& isDropped, Summary& summary);
void checkPValues(std::span<const double> pValues, const std::string& test, Summary& summary);

Overview overviewOf(const Study& study, std::span<const double> corrected, std::vector<bool> isUsed);
/// It has no runs, and one map.
Overview overviewOf(const ProteinMatrix& proteins, const Levels& conditions);

}  // namespace preciquant::quality
