#include "RunNames.h"

#include <map>

#include "Spectra.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::spectra {

std::vector<Column> columnsOf(const std::vector<std::string>& files) {
  std::vector<Column> columns;
  std::map<std::string, std::string> fileOfRun;
  for (const std::string& file : files) {
    const std::string path = runPathOf(file);
    columns.push_back({.run = runStem(path), .path = path, .alias = runStem(file)});
    const auto [earlier, isNew] = fileOfRun.emplace(columns.back().run, file);
    if (!isNew)
      throw IncompatibleInput(earlier->second + " and " + file + " both hold the run " + inQuotes(columns.back().run) +
                              ". Give each run once.");
  }
  return columns;
}

}  // namespace preciquant::spectra
