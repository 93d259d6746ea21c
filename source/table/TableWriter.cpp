#include "preciquant/table/TableWriter.h"

#include <cmath>
#include <utility>

#include "preciquant/model/Parallel.h"
#include "preciquant/model/Text.h"
#include "preciquant/table/Cells.h"

namespace preciquant::table {

void Row::separate() {
  if (!std::exchange(isFirst_, false)) out_ += '\t';
}

Row& Row::operator<<(std::string_view text) {
  separate();
  const std::string cell = guardFormula(text);
  if (cell.find_first_of("\t\r\n\"") == std::string::npos && trimmed(cell).size() == cell.size()) {
    out_ += cell;
    return *this;
  }
  out_ += '"';
  for (const char c : cell) out_.append(c == '"' ? 2 : 1, c);
  out_ += '"';
  return *this;
}

Row& Row::operator<<(double number) {
  separate();
  if (std::isfinite(number)) {
    appendNumber(out_, number);
  } else {
    out_ += "NA";
  }
  return *this;
}

TableWriter::TableWriter(OutputFile& file, const std::vector<std::string>& header,
                         const std::vector<std::string>& moreHeader)
    : file_(file) {
  std::string line;
  Row(line).all(header).all(moreHeader);
  file_.write(line += '\n');
}

void TableWriter::rows(std::size_t count, const std::function<void(std::size_t, Row&)>& fill) {
  writeInOrder(file_, count, 128, [&](std::size_t index, std::string& text) {
    Row row(text);
    fill(index, row);
    text += '\n';
  });
}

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

}  // namespace preciquant::table
