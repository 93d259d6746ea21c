#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Design.h"

namespace preciquant {

void groupFractions(std::vector<DesignRow>& rows, const std::vector<std::string>& contents) {
  std::map<std::string, std::set<std::string>> ofFile;
  for (std::size_t r = 0; r < rows.size(); ++r) ofFile[rows[r].path].insert(contents[r]);
  std::map<std::pair<std::set<std::string>, int>, int> filesOfFraction;
  std::map<std::pair<std::set<std::string>, int>, int> groups;
  std::map<std::string, int> groupOfFile;
  for (DesignRow& row : rows) {
    const auto [file, isNew] = groupOfFile.try_emplace(row.path);
    if (isNew) {
      const int repeat = filesOfFraction[{ofFile[row.path], row.fraction}]++;
      file->second = groups.try_emplace({ofFile[row.path], repeat}, static_cast<int>(groups.size()) + 1).first->second;
    }
    row.fractionGroup = file->second;
  }
}

void numberFractions(std::vector<DesignRow>& rows, const std::vector<std::string>& names) {
  const auto numberOf = [](const std::string& name) { return name.empty() ? 1 : parseDouble(name).value_or(-1); };
  const bool areNumbers = std::ranges::all_of(
      names, [](double n) { return n >= 0 && n <= 1e9 && n == std::round(n); }, numberOf);
  std::vector<std::string> sorted = names;
  sortUnique(sorted);
  std::ranges::sort(sorted, naturalLess);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    rows[r].fraction =
        areNumbers ? static_cast<int>(numberOf(names[r]))
                   : static_cast<int>(std::ranges::lower_bound(sorted, names[r], naturalLess) - sorted.begin()) + 1;
  }
}

}  // namespace preciquant
