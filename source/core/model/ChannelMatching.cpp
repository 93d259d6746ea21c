#include <algorithm>
#include <set>

#include "RunMatching.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

using RowList = std::vector<std::uint32_t>;

/// The design's `Label` of each column of one run, for rows that do not name their channel.
std::vector<int> labelsOf(const RunEntry& run, const std::vector<Column>& columns, std::size_t labelsInDesign) {
  std::vector<std::string> channels;
  for (const ColumnIndex c : run.members) channels.push_back(columns[c].channel);
  std::vector<std::string> kit = smallestKit(channels);
  if (labelsInDesign == channels.size()) {  // The design counts only the channels in use.
    std::erase_if(
        kit, [&](const std::string& key) { return std::ranges::find(channels, key, channelKey) == channels.end(); });
  }
  std::vector<int> labels;
  for (const ColumnIndex c : run.members) {
    const auto position = std::ranges::find(kit, channelKey(columns[c].channel)) - kit.begin();
    labels.push_back(columns[c].label > 0 ? columns[c].label : static_cast<int>(position) + 1);
  }
  return labels;
}

/// For data that only numbers its channels, with a design that names them: the design's `Label` of each column.
std::vector<int> labelsOfNumbered(const RunEntry& run, const RunEntry& designRun, const std::vector<Column>& columns,
                                  const Design& design) {
  std::vector<int> numbers;
  for (const ColumnIndex c : run.members) numbers.push_back(columns[c].label);
  std::vector<int> inDesign;
  std::vector<std::string> names;
  for (const std::uint32_t row : designRun.members) {
    inDesign.push_back(design.rows()[row].label);
    names.push_back(design.rows()[row].channel);
  }
  std::ranges::sort(inDesign);
  const int highest = std::ranges::max(numbers);
  if (highest == std::ssize(numbers) && numbers.size() == inDesign.size()) {
    for (int& number : numbers) number = inDesign.at(number - 1);
  } else if (highest != std::ssize(smallestKit(names)) && highest != inDesign.back()) {
    throw IncompatibleInput(design.source() + " names " + std::to_string(names.size()) + " channels of run " +
                            inQuotes(run.stem) + ", but the data only numbers its channels, up to " +
                            std::to_string(highest) +
                            ". Which is which cannot be told. List all channels, or give Label as the data's numbers.");
  }
  return numbers;
}

void matchLabels(const RunEntry& run, const RunEntry& designRun, const std::vector<Column>& columns,
                 const Design& design, RowList& rowOfColumn) {
  const auto& rows = design.rows();
  const bool countsFromOne = std::ranges::all_of(
      designRun.members, [&](std::uint32_t row) { return rows[row].label <= std::ssize(designRun.members); });
  const bool onlyDesignNames =
      std::ranges::none_of(designRun.members, [&](std::uint32_t row) { return rows[row].channel.empty(); }) &&
      std::ranges::all_of(run.members, [&](ColumnIndex c) {
        return columns[c].label > 0 && !columns[c].channel.empty() && !reporterName(columns[c].channel);
      });
  const std::vector<int> labels = onlyDesignNames
                                      ? labelsOfNumbered(run, designRun, columns, design)
                                      : labelsOf(run, columns, countsFromOne ? designRun.members.size() : 0);
  for (std::size_t k = 0; k < run.members.size(); ++k) {
    const Column& column = columns[run.members[k]];
    const std::string key = channelKey(column.channel);
    for (const std::uint32_t row : designRun.members) {
      const bool byName = !rows[row].channel.empty() && reporterName(column.channel);
      if (byName ? channelKey(rows[row].channel) == key : rows[row].label == labels[k])
        rowOfColumn[run.members[k]] = row;
    }
  }
  if (std::ranges::all_of(run.members, [&](ColumnIndex c) { return rowOfColumn[c] == noIndex; })) {
    throw IncompatibleInput(design.source() + ", line " + std::to_string(rows[designRun.members.front()].line) +
                            ": no label of run " + inQuotes(run.stem) + " is among the channels of the data.");
  }
}

/// For each column, the one row of the run that `fits` its sample's name, or `noIndex`.
template <class Fits>
RowList rowsByName(const RunEntry& run, const RunEntry& designRun, const std::vector<Column>& columns,
                   const Design& design, const Fits& fits) {
  RowList found;
  for (const ColumnIndex c : run.members) {
    const auto fitsRow = [&](std::uint32_t row) { return fits(columns[c].sample, design.rows()[row]); };
    found.push_back(std::ranges::count_if(designRun.members, fitsRow) == 1
                        ? *std::ranges::find_if(designRun.members, fitsRow)
                        : noIndex);
  }
  const RowList all = found;
  std::ranges::replace_if(
      found, [&](std::uint32_t row) { return std::ranges::count(all, row) > 1; }, noIndex);
  return found;
}

}  // namespace

void matchChannels(const RunEntry& run, const RunEntry& designRun, const std::vector<Column>& columns,
                   const Design& design, std::vector<std::uint32_t>& rowOfColumn, Summary& summary) {
  constexpr std::size_t largestKitOfOneOrder = 18;  // Programs differ in where they put the deuterated channels.
  const Column& first = columns[run.members.front()];
  const auto isComplete = [&](const RowList& rows) {
    return rows.size() - std::ranges::count(rows, noIndex) == std::min(rows.size(), designRun.members.size());
  };
  const auto match = [&](const auto& fits) {
    return first.sample.empty() ? RowList(run.members.size(), noIndex)
                                : rowsByName(run, designRun, columns, design, fits);
  };
  RowList bySample = match([](const std::string& name, const DesignRow& row) { return name == row.sample; });
  if (!isComplete(bySample))
    bySample =
        match([](const std::string& name, const DesignRow& row) { return looseName(name) == looseName(row.sample); });
  const RowList byName = isComplete(bySample) ? bySample : match([](const std::string& name, const DesignRow& row) {
    return reporterName(name) && channelKey(name) == channelKey(row.channel);
  });

  std::vector<std::string> names;
  for (const ColumnIndex c : run.members)
    names.push_back(columns[c].sample.empty() ? columns[c].channel : columns[c].sample);
  if (isComplete(byName)) {
    for (std::size_t k = 0; k < byName.size(); ++k) rowOfColumn[run.members[k]] = byName[k];
  } else if (names.size() > largestKitOfOneOrder && !reporterName(first.channel) &&
             !design.rows()[designRun.members.front()].channel.empty()) {
    throw IncompatibleInput(
        "Run " + inQuotes(run.stem) + " does not name its " + std::to_string(names.size()) +
        " channels, and programs differ in their order. In " + design.source() +
        ", give the data's numbers as the channels, or name the samples as its columns are: " + listed(names) + ".");
  } else {
    matchLabels(run, designRun, columns, design, rowOfColumn);
    if (!first.sample.empty())
      summary.warn(
          "The data does not name its channels, and the design does not name its samples. The design's labels are "
          "taken to be, in this order: " +
          listed(names, 40) + ".");
  }
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (bySample[k] == noIndex || bySample[k] == rowOfColumn[run.members[k]]) continue;
    throw IncompatibleInput(
        design.source() + ", line " + std::to_string(design.rows()[bySample[k]].line) + ": sample " +
        inQuotes(names[k]) + " is column " + std::to_string(k + 1) +
        " of the data's channels, which is not its label here. Name all samples as the columns are: " +
        listed(names, 40) + ".");
  }
}

}  // namespace preciquant
