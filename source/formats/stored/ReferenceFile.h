#pragma once

#include <string>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/IonReference.h"
#include "preciquant/formats/io/OutputFile.h"
namespace preciquant::stored {

/// Throws IncompatibleInput for a reference of a newer format.
IonReference readReference(const std::string& path, Summary& summary);
void writeReference(io::OutputFile& file, const IonReference& reference, const ProcessingRecord& record);

}  // namespace preciquant::stored
