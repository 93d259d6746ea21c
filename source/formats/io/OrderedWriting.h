#pragma once

#include <functional>
#include <string>

#include "preciquant/core/base/Types.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::io {

/// Calls `format(i, text)` for each item on all threads, and writes the texts in order.
void writeInOrder(OutputFile& file, std::size_t count, std::size_t itemsPerBlock,
                  const std::function<void(std::size_t, std::string&)>& format, const Progress& progress = {});

}  // namespace preciquant::io
