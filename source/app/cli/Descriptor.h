#pragma once

#include <string>

#include "preciquant/app/cli/Tool.h"

namespace preciquant::cli {

/// Wraps a tool's INI file into its Common Tool Description. OpenMS does that only for tools in its own list.
void writeDescriptor(const ToolInfo& info, const std::string& iniPath, const std::string& folder);

}  // namespace preciquant::cli
