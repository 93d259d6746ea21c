#pragma once

#include <span>

#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Layout.h"

namespace preciquant::quality {

/// Which assays are compared to judge precision: those of one condition, or all where no condition has replicates.
struct ReplicateSets {
  Levels sets;
  bool areConditions = false;
};

ReplicateSets replicateSets(const AssayTable& assays, const Levels& conditions);

/// The median coefficient of variation of an ion within a fraction and a set of replicates.
double medianIonCv(const IonTable& table, std::span<const double> intensity, const Layout& layout, const Levels& sets);

/// Adds that figure, before and after a correction, to the summary.
void reportScatter(const IonTable& table, std::span<const double> corrected, const Layout& layout,
                   const Levels& conditions, Summary& summary);

}  // namespace preciquant::quality
