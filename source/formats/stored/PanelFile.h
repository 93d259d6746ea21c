#pragma once

#include <string>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Panel.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::stored {

/// Throws IncompatibleInput for a panel of a newer format.
Panel readPanel(const std::string& path, Summary& summary);
void writePanel(io::OutputFile& file, const Panel& panel, const ProcessingRecord& record);

}  // namespace preciquant::stored
