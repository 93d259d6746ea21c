#include "preciquant/formats/table/TableWriter.h"

#include <cmath>
#include <utility>

#include "preciquant/core/base/Text.h"
#include "preciquant/formats/io/OrderedWriting.h"
#include "preciquant/formats/table/Cells.h"

namespace preciquant::table {

void Row::separate() {
  if (!std::exchange(isFirst_, false)) out_ += delimiter_;
}

Row& Row::operator<<(std::string_view text) {
  separate();
  const std::string cell = guardFormula(text);
  if (cell.find_first_of("\t\r\n\"") == std::string::npos && cell.find(delimiter_) == std::string::npos &&
      trimmed(cell).size() == cell.size()) {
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

TableWriter::TableWriter(io::OutputFile& file, const std::vector<std::string>& header,
                         const std::vector<std::string>& moreHeader)
    : file_(file) {
  std::string line;
  Row(line, file.delimiter).all(header).all(moreHeader);
  file_.write(line += '\n');
}

void TableWriter::rows(std::size_t count, const std::function<void(std::size_t, Row&)>& fill) {
  constexpr std::size_t rowsPerBlock = 128;
  io::writeInOrder(file_, count, rowsPerBlock, [&](std::size_t index, std::string& text) {
    Row row(text, file_.delimiter);
    fill(index, row);
    text += '\n';
  });
}

}  // namespace preciquant::table
