#pragma once

#include <string>
#include <vector>

namespace preciquant::table {

struct Sheet {
  std::string name;
  std::string text;  ///< Tab-separated. A line's number is its row's.
};

/// The visible sheets of an Excel workbook (ECMA-376), with the values that Excel shows. A merged cell's value stands
/// in all its cells, and a date is written as 2024-03-01.
std::vector<Sheet> readWorkbook(const std::string& path);

}  // namespace preciquant::table
