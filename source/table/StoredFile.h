#pragma once

#include <string>
#include <vector>

#include "preciquant/model/ProcessingRecord.h"
#include "preciquant/table/TableReader.h"
#include "preciquant/table/TableWriter.h"

/// What users keep for years (panels, models, references) is a table under lines of settings, each a name and a value.
/// The first setting is the format's version.
namespace preciquant::table {

class StoredFileReader {
 public:
  /// Throws if the file is of a newer format than `newestVersion`, or has a setting that is not in `knownSettings`.
  StoredFileReader(const std::string& path, const std::string& kind, int newestVersion, const std::string& keyColumn,
                   const std::vector<std::string>& knownSettings, Summary& summary);

  /// Empty if absent.
  [[nodiscard]] std::string text(std::string_view setting) const;
  [[nodiscard]] double number(std::string_view setting, double fallback) const;
  [[nodiscard]] TableReader& table() { return *table_; }

 private:
  std::string path_;

  std::optional<TableReader> table_;
  std::vector<NamedText> settings_;
};

/// Writes all but the table.
void writeSettings(OutputFile& file, const std::string& kind, int version, const ProcessingRecord& record,
                   const std::vector<NamedText>& settings);

}  // namespace preciquant::table
