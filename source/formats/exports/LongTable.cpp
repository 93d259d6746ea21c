#include "preciquant/formats/exports/LongTable.h"

#include <map>
#include <set>

#include "TableAssembly.h"
#include "preciquant/core/base/Error.h"

namespace preciquant::exports {
namespace {

void checkAcquisition(const MeasurementRows& rows, Acquisition wanted) {
  static const std::array<std::string, 3> advice{
      "label-free data. Use ResponseCorrector", "isobaric data. Use IsobaricSummarizer", "targeted data. Use InteQuan"};
  const Acquisition found = rows.dialect().acquisition;
  if (found == wanted || (wanted == Acquisition::LabelFree && rows.dialect().rows == RowKind::Transitions)) return;
  throw IncompatibleInput(rows.reader().path() + " (" + std::string(rows.dialect().name) + ") holds " +
                          advice.at(static_cast<std::size_t>(found)) + " for it.");
}

}  // namespace

ColumnIndex TableAssembly::columnFor(std::string_view run, std::string_view channel) {
  key_.assign(run).append(1, '\0').append(channel);
  const auto [index, isNew] = columnKeys_.add(key_);
  if (isNew) table_.columns.push_back({runStem(run), std::string(run), std::string(channel), channel.empty() ? 1 : 0});
  return index;
}

void TableAssembly::sortColumns() {
  std::vector<Column>& columns = table_.columns;
  std::map<std::string, std::set<std::string>> pathsOfStem;
  std::vector<std::string> channels;
  for (const Column& column : columns) {
    pathsOfStem[column.run].insert(column.path);
    channels.push_back(column.channel);
  }
  for (Column& column : columns) {
    if (pathsOfStem[column.run].size() > 1) column.run = column.path;
  }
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
  for (ColumnIndex& column : table_.measurements.column) column = newIndex[column];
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

IonTable readLongTables(const std::vector<std::string>& paths, Acquisition acquisition,
                        const IdentificationFilter& filter, Summary& summary, const Progress& progress) {
  std::unique_ptr<TableAssembly> assembly;
  for (std::size_t file = 0; file < paths.size(); ++file) {
    MeasurementRows rows(paths[file], acquisition, summary);
    // A targeted method can take label-free ions as its transitions.
    if (file == 0 && acquisition == Acquisition::Targeted && rows.dialect().acquisition == Acquisition::LabelFree)
      acquisition = Acquisition::LabelFree;
    checkAcquisition(rows, acquisition);
    if (!assembly)
      assembly = std::array{labelFreeAssembly, isobaricAssembly, targetedAssembly}.at(
          static_cast<std::size_t>(acquisition))(summary);
    std::size_t count = 0;
    std::size_t doubtful = 0;
    while (rows.next()) {
      constexpr std::size_t rowsPerReport = 65536;
      if (++count % rowsPerReport == 0 && progress) {
        progress((static_cast<double>(file) + rows.reader().shareRead()) / static_cast<double>(paths.size()));
      }
      if (const std::string_view reason = rows.exclusion(); !reason.empty()) {
        summary.dropped(reason, 1);
      } else if (rows.number(Field::QValue) > filter.maxQValue) {
        ++doubtful;
      } else {
        assembly->addRow(rows);
      }
    }
    if (count == 0) throw EmptyInput(paths[file], "the table has a header but no rows.");
    summary.read("rows (" + std::string(rows.dialect().name) + ")", count);
    summary.dropped("rows above the q-value limit", doubtful);
  }
  IonTable table = assembly->finish();
  if (table.ions.empty()) throw EmptyInput(join(paths, ", "), "no row has a usable intensity and passes the filters.");
  return table;
}

}  // namespace preciquant::exports
