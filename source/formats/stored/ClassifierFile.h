#pragma once

#include <string>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Classifier.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::stored {

/// Throws IncompatibleInput for a model of a newer format.
Classifier readClassifier(const std::string& path, Summary& summary);
void writeClassifier(io::OutputFile& file, const Classifier& classifier, const ProcessingRecord& record);

}  // namespace preciquant::stored
