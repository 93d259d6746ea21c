#pragma once

#include <span>
#include <vector>

#include "preciquant/core/model/IonTable.h"
namespace preciquant::quality {

/// A measurement against its ion's mean corrected intensity, in log2.
struct Deviation {
  MeasurementIndex measurement;
  double before;
  double after;
};

/// For each run, about `most` of the ions that it shares with another, evenly spread over the table.
std::vector<std::vector<Deviation>> sampleDeviations(const IonTable& table, std::span<const double> corrected,
                                                     std::size_t most);

}  // namespace preciquant::quality
