#include <map>

#include "preciquant/formats/maps/Readers.h"

namespace preciquant::maps {

bool namesARun(const std::string& path) { return !runStem(path).empty() && path != "UNKNOWN"; }

Column describeColumn(const std::string& name, const std::string& label, const std::string& channelName,
                      int channelId) {
  Column column{runStem(name), name};
  const std::string kind = looseName(label);
  const bool isKit = kind.starts_with("tmt") || kind.starts_with("itraq");
  if (const auto reporter = reporterName(isKit && channelName.empty() ? label : channelName)) {
    column.channel = *reporter;
  } else if (kind == "light" || kind == "medium" || kind == "heavy" ||
             (channelId >= 0 && kind != "labelfree" && !kind.empty())) {
    column.channel = label;
  } else if (channelId > 0) {
    column.channel = std::to_string(channelId + 1);
  }
  if (!column.channel.empty()) column.label = std::clamp(channelId, -1, 1000000) + 1;
  return column;
}

void nameColumns(std::vector<Column>& all, std::size_t first, const std::vector<std::string>& spectraFiles,
                 const std::string& path, Summary& summary) {
  const std::span<Column> columns = std::span(all).subspan(first);
  const bool labelFree = std::ranges::all_of(columns, [](const Column& column) { return column.channel.empty(); });
  std::map<std::pair<std::string, std::string>, int> seen;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    Column& column = columns[c];
    if (!namesARun(column.path)) {
      if (spectraFiles.size() == (labelFree ? columns.size() : 1)) column.path = spectraFiles[labelFree ? c : 0];
      column.nameIsGuessed = !namesARun(column.path);
      column.run = runStem(column.path);
      if (column.nameIsGuessed) column.run = labelFree ? "map_" + std::to_string(first + c) : runStem(path);
    }
    if (const int repeat = ++seen[{column.run, column.channel}]; repeat > 1) {
      summary.warn(path + " has several maps named " + inQuotes(column.run) + ". They are treated as different runs.");
      column.run += "_" + std::to_string(repeat);
    }
  }
}

}  // namespace preciquant::maps
