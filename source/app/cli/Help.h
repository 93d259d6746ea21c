#pragma once

#include <string>

#include "preciquant/app/cli/Tool.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::cli {

/// What `--help` says after the options: an example, the exports that the tool reads, and where its manual is.
std::string helpFooter(const ToolInfo& info);

/// Each finding and each other warning, as a row.
void writeFindings(io::OutputFile& file, const Summary& summary);

}  // namespace preciquant::cli
