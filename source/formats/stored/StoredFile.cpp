#include "StoredFile.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::stored {
namespace {

/// A newer format may have other columns, so its version is looked for before its header.
void checkVersion(const std::string& path, const std::string& kind, int newestVersion) {
  for (const char delimiter : {'\t', ',', ';'}) {
    table::RecordReader records(path, {delimiter, true, true});
    constexpr std::size_t mostTitleLines = 100;
    while (records.next() && records.line() < mostTitleLines) {
      std::vector<std::string> cells = records.cells();
      std::erase(cells, "");
      if (cells.size() != 2 || looseName(cells[0]) != looseName(kind + " format")) continue;
      const double version = parseDouble(cells[1]).value_or(0);
      if (version > newestVersion) {
        throw IncompatibleInput(path + " is a " + kind + " of format " + cells[1] +
                                ", but this PreciQuant reads only up to format " + std::to_string(newestVersion) +
                                ". Use a newer release.");
      }
      if (version >= 1) return;
    }
  }
  throw MalformedInput(path, "a " + kind + " starts with a line of two cells: '" + kind + "_format' and '" +
                                 std::to_string(newestVersion) + "'.");
}

}  // namespace

StoredFileReader::StoredFileReader(const std::string& path, const std::string& kind, int newestVersion,
                                   const std::string& keyColumn, const std::vector<std::string>& knownSettings,
                                   Summary& summary, const std::string& secondKeyColumn)
    : path_(path) {
  checkVersion(path, kind, newestVersion);
  std::function<bool(const table::Header&)> isSecond;
  if (!secondKeyColumn.empty())
    isSecond = [secondKeyColumn](const table::Header& header) { return header.has(secondKeyColumn); };
  table_.emplace(
      path,
      table::TableKind{
          .description = "a " + kind + " with the column " + inQuotes(keyColumn),
          .isHeader = [keyColumn](const table::Header& header) { return header.size() > 2 && header.has(keyColumn); },
          .comments = true,
          .padShortRows = true,
          .titlesAreContent = true,
          .isLaterHeader = isSecond},
      summary);
  bool afterVersion = false;
  for (std::vector<std::string> cells : table_->titleRows()) {
    std::erase(cells, "");
    const std::string name = looseName(cells.front());
    if (!std::exchange(afterVersion, afterVersion || name == looseName(kind + " format"))) continue;
    if (std::ranges::find(knownSettings, name, looseName) == knownSettings.end() || cells.size() > 2) {
      throw MalformedInput(path, inQuotes(join(cells, " ")) + " is not a setting with one value. The settings are: " +
                                     listed(knownSettings) + ".");
    }
    if (cells.size() == 2) settings_.push_back({name, std::string(table::unguardFormula(cells[1]))});
  }
}

std::string StoredFileReader::text(std::string_view setting) const {
  const auto found = std::ranges::find(settings_, looseName(setting), &NamedText::name);
  return found == settings_.end() ? "" : found->text;
}

double StoredFileReader::number(std::string_view setting, double fallback) const {
  const std::string value = text(setting);
  if (table::isMissingMarker(value)) return fallback;
  const auto parsed =
      table::parseNumber(value, contains(value, ".") ? table::DecimalMark::Point : table::DecimalMark::Comma);
  if (!parsed || !std::isfinite(*parsed))
    throw MalformedInput(path_, "the setting " + inQuotes(setting) + " is not a number: " + inQuotes(value) + ".");
  return *parsed;
}

void writeSettings(io::OutputFile& file, const std::string& kind, int version, const ProcessingRecord& record,
                   const std::vector<NamedText>& settings) {
  file.delimiter = '\t';  // The format fixes it.
  std::string text;
  const auto addLine = [&](const std::string& name, const std::string& value) {
    table::Row(text) << name << value;
    text += '\n';
  };
  addLine(kind + "_format", std::to_string(version));
  for (const NamedText& setting : settings) {
    if (!setting.text.empty()) addLine(setting.name, setting.text);
  }
  file.write(text + "# Made by " + record.tool + " of PreciQuant " + record.version + "\n\n");
}

}  // namespace preciquant::stored
