#include "preciquant/formats/io/OrderedWriting.h"

#include <algorithm>
#include <utility>

#include "preciquant/core/base/Parallel.h"

namespace preciquant::io {

void writeInOrder(OutputFile& file, std::size_t count, std::size_t itemsPerBlock,
                  const std::function<void(std::size_t, std::string&)>& format, const Progress& progress) {
  std::size_t next = 0;
  pipeline([&]() -> ParallelStage {
    if (next == count) return {};
    if (progress) progress(static_cast<double>(next) / static_cast<double>(count));
    const std::size_t begin = std::exchange(next, std::min(count, next + itemsPerBlock));
    return [&, begin, end = next]() -> OrderedStage {
      std::string text;
      for (std::size_t index = begin; index < end; ++index) format(index, text);
      return [&file, text = std::move(text)] { file.write(text); };
    };
  });
}

}  // namespace preciquant::io
