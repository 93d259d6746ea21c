#pragma once

#include <concepts>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/Types.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::table {

/// One line of a tab-separated table. Text stays text, here and in a spreadsheet, and a missing number is "NA".
class Row {
 public:
  explicit Row(std::string& out, char delimiter = '\t') : out_(out), delimiter_(delimiter) {}

  Row& operator<<(std::string_view text);
  Row& operator<<(double number);
  Row& operator<<(std::integral auto number) { return *this << static_cast<double>(number); }

  template <class Values>
  Row& all(const Values& values) {
    for (const auto& value : values) *this << value;
    return *this;
  }

 private:
  void separate();

  std::string& out_;
  char delimiter_;
  bool isFirst_ = true;
};

class TableWriter {
 public:
  TableWriter(io::OutputFile& file, const std::vector<std::string>& header,
              const std::vector<std::string>& moreHeader = {});

  template <class... Cells>
  void row(const Cells&... cells) {
    std::string line;
    Row out(line, file_.delimiter);
    (out << ... << cells);
    file_.write(line += '\n');
  }

  /// Formats the rows on all threads.
  void rows(std::size_t count, const std::function<void(std::size_t, Row&)>& fill);

 private:
  io::OutputFile& file_;
};

}  // namespace preciquant::table
