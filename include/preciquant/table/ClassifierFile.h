#pragma once

#include <string>

#include "preciquant/model/Classifier.h"
#include "preciquant/model/ProcessingRecord.h"
#include "preciquant/model/Summary.h"
#include "preciquant/table/OutputFile.h"

namespace preciquant::table {

/// Throws IncompatibleInput for a model of a newer format.
Classifier readClassifier(const std::string& path, Summary& summary);
void writeClassifier(OutputFile& file, const Classifier& classifier, const ProcessingRecord& record);

}  // namespace preciquant::table
