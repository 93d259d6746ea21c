#pragma once

#include <string>

#include "preciquant/model/Panel.h"
#include "preciquant/model/ProcessingRecord.h"
#include "preciquant/model/Summary.h"
#include "preciquant/table/OutputFile.h"

namespace preciquant::table {

/// Throws IncompatibleInput for a panel of a newer format.
Panel readPanel(const std::string& path, Summary& summary);
void writePanel(OutputFile& file, const Panel& panel, const ProcessingRecord& record);

}  // namespace preciquant::table
