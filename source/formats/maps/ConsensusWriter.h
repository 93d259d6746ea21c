#pragma once

#include <functional>
#include <span>
#include <string>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/model/IonTable.h"
#include "preciquant/formats/io/OutputFile.h"
#include "preciquant/formats/maps/Carryover.h"

namespace preciquant::maps {

struct ConsensusContent {
  const IonTable& table;
  std::span<const double> intensity;  ///< The new values, one for each measurement.
  const Carryover& carryover;
  const ProcessingRecord& record;
  /// Appends further UserParams of an ion. Called from several threads.
  std::function<void(IonIndex, std::string&)> annotate{};
  Progress progress{};
  bool keepsInputIntensities = true;  ///< May be turned off for a table that was not read from consensusXML.
};

/// Input that was consensusXML is passed through, with only its intensities replaced and our records added. Other
/// input is written from the model. Each element gets its earlier values as `TOOL:input_intensities`, by ascending map.
void writeConsensusXml(io::OutputFile& file, const ConsensusContent& content, Summary& summary);

}  // namespace preciquant::maps
