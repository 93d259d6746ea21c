#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/IonTable.h"

namespace preciquant::exports {

enum class Acquisition { LabelFree, Isobaric, Targeted };

struct TableOptions {
  bool keepsContaminants = false;     ///< Whatever the table marks.
  bool keepsPrecursorTraces = false;  ///< Targeted: even where the precursor has fragments.
};

/// Reads tables of measurements into one study. The columns are in the natural order of their names, whatever the
/// order of the rows. Throws IncompatibleInput for a table of another kind of acquisition.
IonTable readLongTables(const std::vector<std::string>& paths, Acquisition acquisition,
                        const IdentificationFilter& filter, Summary& summary, const Progress& progress = {},
                        TableOptions options = {});

}  // namespace preciquant::exports
