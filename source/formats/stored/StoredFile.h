#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/formats/table/TableReader.h"
#include "preciquant/formats/table/TableWriter.h"

/// What users keep for years (panels, models, references) is a table under lines of settings, each a name and a value.
/// The first setting is the format's version.
namespace preciquant::stored {

class StoredFileReader {
 public:
  /// Throws if the file is of a newer format than `newestVersion`, or has a setting that is not in `knownSettings`.
  StoredFileReader(const std::string& path, const std::string& kind, int newestVersion, const std::string& keyColumn,
                   const std::vector<std::string>& knownSettings, Summary& summary,
                   const std::string& secondKeyColumn = {});

  /// Empty if absent.
  [[nodiscard]] std::string text(std::string_view setting) const;
  [[nodiscard]] double number(std::string_view setting, double fallback) const;
  [[nodiscard]] table::TableReader& table() { return *table_; }

 private:
  std::string path_;

  std::optional<table::TableReader> table_;
  std::vector<NamedText> settings_;
};

/// Writes all but the table.
void writeSettings(io::OutputFile& file, const std::string& kind, int version, const ProcessingRecord& record,
                   const std::vector<NamedText>& settings);

}  // namespace preciquant::stored
