#include "TableAssembly.h"

#include <algorithm>
#include <map>
#include <set>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Parallel.h"

namespace preciquant::exports {

bool isLightLabel(std::string_view label) { return isOneOf(label, "l|light|endogenous|endo|0|0.0"); }

std::size_t TableAssembly::roomFor(std::size_t expected, std::size_t size, std::size_t capacity) {
  // Early guesses are poor. Growing by doubling would need up to three times the memory.
  constexpr std::size_t settled = 100000;
  constexpr std::size_t mostAhead = 1000;
  return size < settled || expected <= capacity ? 0 : std::min(expected + expected / 8, mostAhead * size);
}

ColumnIndex TableAssembly::columnFor(const StatedRun& run, std::string_view channel, std::string_view sample) {
  if (channel.empty() && run.index < columnOfRun_.size() && columnOfRun_[run.index] != noIndex)
    return columnOfRun_[run.index];
  key_.assign(std::to_string(run.index)).append(1, ' ').append(channel);
  const auto [index, isNew] = columnKeys_.add(key_);
  if (!isNew) return index;
  table_.columns.push_back({.run = runStem(run.name),
                            .path = run.name,
                            .channel = std::string(channel),
                            .label = channel.empty() ? 1 : 0,
                            .alias = run.alias.empty() ? run.id : run.alias,
                            .sample = std::string(sample),
                            .factors = run.factors});
  runOfColumn_.push_back(&run);
  columnOfRun_.resize(std::max<std::size_t>(columnOfRun_.size(), run.index + 1), noIndex);
  if (channel.empty()) columnOfRun_[run.index] = index;
  return index;
}

/// Runs of one name keep their folders, or else get their ids.
void TableAssembly::nameRuns() {
  std::map<std::string, std::set<std::uint32_t>> runsOfStem;
  std::map<std::string, std::set<std::uint32_t>> runsOfPath;
  const auto pathOf = [](const StatedRun& run) {
    return run.name.starts_with(run.folder) ? run.name : run.folder + run.name;
  };
  for (const StatedRun* run : runOfColumn_) {
    runsOfStem[runStem(run->name)].insert(run->index);
    runsOfPath[pathOf(*run)].insert(run->index);
  }
  for (std::size_t c = 0; c < runOfColumn_.size(); ++c) {
    Column& column = table_.columns[c];
    if (runsOfStem[column.run].size() == 1) continue;
    summary_.warn("Several runs are named " + inQuotes(column.run) + ". They are kept apart by their folders or ids.");
    const std::string path = pathOf(*runOfColumn_[c]);
    column.run = column.path = runsOfPath[path].size() == 1 ? path : column.run + "_" + runOfColumn_[c]->id;
  }
}

void TableAssembly::sortColumns() {
  std::vector<Column>& columns = table_.columns;
  nameRuns();
  std::vector<std::string> channels;
  channels.reserve(columns.size());
  for (const Column& column : columns) channels.push_back(column.channel);
  const std::vector<std::string> kit = smallestKit(channels);
  std::vector<std::pair<int, std::ptrdiff_t>> places;
  places.reserve(columns.size());
  for (const Column& column : columns)
    places.emplace_back(column.label, std::ranges::find(kit, channelKey(column.channel)) - kit.begin());

  std::vector<ColumnIndex> order = indices(columns.size());
  std::ranges::stable_sort(order, [&](ColumnIndex a, ColumnIndex b) {
    return columns[a].run == columns[b].run ? places[a] < places[b] : naturalLess(columns[a].run, columns[b].run);
  });
  std::vector<ColumnIndex> newIndex(order.size());
  std::vector<Column> sorted;
  for (const ColumnIndex old : order) {
    newIndex[old] = toIndex(sorted.size());
    sorted.push_back(std::move(columns[old]));
  }
  columns = std::move(sorted);
  const std::span ofMeasurement(table_.measurements.column);
  parallelBlocks(ofMeasurement.size(), 1U << 16U, [&](std::size_t begin, std::size_t end) {
    for (ColumnIndex& column : ofMeasurement.subspan(begin, end - begin)) column = newIndex[column];
  });
}

void TableAssembly::identify(IonIndex ion, PeptideIndex peptide, double qValue) {
  if (peptide == noIndex) return;
  Identifications& identifications = table_.identifications;
  const Ion& signal = table_.ions[ion];
  identifications.psms.push_back(
      {.peptide = peptide,
       .owner = ion,
       .column = table_.measurements.column[table_.first[ion]],
       .scoreType = isMissing(qValue) ? std::uint16_t{0} : identifications.addScoreType("q-value", false),
       .charge = static_cast<std::int8_t>(signal.charge),
       .score = qValue,
       .qValue = qValue,
       .rt = signal.rt,
       .mz = signal.mz});
}

}  // namespace preciquant::exports
