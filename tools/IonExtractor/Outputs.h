#pragma once

#include <span>
#include <string>

#include "preciquant/app/report/Report.h"
#include "preciquant/core/model/Study.h"
#include "preciquant/methods/extraction/Extraction.h"

namespace preciquant {

/// One row for each peak. `peaks` are by measurement.
void writePeakTable(io::OutputFile& file, const Study& study, std::span<const extraction::ExtractedPeak> peaks);

/// An ion's voltage and the q-values of its transfers, for the consensusXML.
void appendPeakParams(const IonTable& table, std::span<const extraction::ExtractedPeak> peaks, IonIndex ion,
                      std::string& out);

void reportExtraction(const std::vector<Column>& columns, std::span<const extraction::RunExtraction> runs,
                      const extraction::ExtractionOptions& options, report::Report& page);

}  // namespace preciquant
