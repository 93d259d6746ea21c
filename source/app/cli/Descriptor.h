#pragma once

#include <string>
#include <vector>

#include "preciquant/app/cli/Tool.h"

namespace preciquant::cli {

/// Writes a tool's Common Tool Description. OpenMS does that only for tools in its own list, and each release in
/// other words.
void writeDescriptor(const ToolInfo& info, const std::vector<Option>& options, const std::string& folder);

}  // namespace preciquant::cli
