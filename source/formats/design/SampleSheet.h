#pragma once

#include <vector>

#include "DesignDraft.h"
#include "preciquant/core/model/Layout.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::design {

bool isSheetHeader(const table::Header& header);

/// A column of files, samples or channels, and any factors, under the names that people use.
DesignDraft readSampleSheet(table::TableReader& reader, Summary& summary);

/// A row for each column of the data, with what is known of it.
void writeSampleSheet(io::OutputFile& file, const std::vector<Column>& columns, const Layout& layout);

}  // namespace preciquant::design
