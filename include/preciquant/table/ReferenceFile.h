#pragma once

#include <string>

#include "preciquant/model/IonReference.h"
#include "preciquant/model/ProcessingRecord.h"
#include "preciquant/model/Summary.h"
#include "preciquant/table/OutputFile.h"
namespace preciquant::table {

/// Throws IncompatibleInput for a reference of a newer format.
IonReference readReference(const std::string& path, Summary& summary);
void writeReference(OutputFile& file, const IonReference& reference, const ProcessingRecord& record);

}  // namespace preciquant::table
