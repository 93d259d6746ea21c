#include "RowParser.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/base/Error.h"

namespace preciquant::exports {

RowParser::RowParser(table::TableReader& reader, const Dialect& dialect, double maxQValue, bool keepsContaminants)
    : reader_(reader),
      dialect_(dialect),
      maxQValue_(maxQValue),
      wideColumns_(findWideColumns(dialect, reader.header())) {
  std::size_t leastWidth = 0;
  for (const FieldColumn& entry : dialect.required) {
    const std::size_t column = reader.require(entry.names);
    places_[static_cast<std::size_t>(entry.field)] = {column, entry};
    if (entry.field != Field::Marker) leastWidth = std::max(leastWidth, column + 1);
  }
  for (const FieldColumn& entry : dialect.optional)
    places_[static_cast<std::size_t>(entry.field)] = {reader.find(entry.names), entry};
  for (const Exclusion& exclusion : dialect.exclusions) {
    const auto column = reader.find(exclusion.names);
    if (column && !(keepsContaminants && exclusion.marksContaminants)) marks_.emplace_back(*column, &exclusion);
  }
  if (const auto column = place(Field::QValue).column) qValueColumns_.push_back(*column);
  for (const std::string_view names : dialect.furtherQValues) {
    if (const auto column = reader.find(names)) qValueColumns_.push_back(*column);
  }
  std::ranges::copy_if(runFields, std::back_inserter(ofRun_), [&](Field field) { return has(field); });
  std::ranges::copy_if(peptideFields, std::back_inserter(ofPeptide_), [&](Field field) { return has(field); });
  if (!dialect.isOurs) reader.allowShortRows(leastWidth);
  declareUse(reader);
}

void RowParser::declareUse(table::TableReader& reader) const {
  using enum table::ColumnUse;
  std::vector<table::ColumnUse> uses(reader.header().size(), None);
  const auto use = [&](std::optional<std::size_t> column, table::ColumnUse how) {
    if (column) uses[*column] = std::min(uses[*column], how);
  };
  for (const auto& [column, spelling] : places_)
    use(column, spelling.field > Field::Marker && !spelling.isEnding ? Number : Text);
  for (const auto& [column, rule] : marks_) use(column, Text);
  for (const std::size_t column : qValueColumns_) use(column, Number);
  for (const WideColumn& wide : wideColumns_) {
    for (const auto column : {std::optional(wide.index), wide.rt, wide.mz}) use(column, Number);
  }
  reader.use(uses);
}

std::string_view RowParser::headingOf(Field field) const {
  const auto column = place(field).column;
  return column ? reader_.header().names()[*column] : std::string_view();
}

std::string_view RowParser::cellOf(std::string_view joined, Field field) const {
  for (const Field own : field < Field::Sequence ? ofRun_ : ofPeptide_) {
    const std::size_t end = joined.find('\0');
    if (own == field) return joined.substr(0, end);
    joined.remove_prefix(end + 1);
  }
  return {};
}

std::string_view RowParser::name(const table::RowReader& row, Field field) const {
  const auto& [column, spelling] = place(field);
  if (!column) return {};
  std::string_view cell = row.text(*column);
  for (int ending = 0; ending < spelling.droppedEndings; ++ending) {
    if (!contains(cell, ".")) {
      row.fail(*column, inQuotes(row.text(*column)) + " is not of the form " +
                            (field == Field::Run ? "run.scan.scan.charge." : "peptide.charge."));
    }
    cell = cell.substr(0, cell.rfind('.'));
  }
  if (cell.empty()) row.fail(*column, "the cell is empty.");
  return cell;
}

std::string_view RowParser::text(const table::RowReader& row, Field field) const {
  const auto& [column, spelling] = place(field);
  if (field == Field::Run || spelling.droppedEndings > 0) return name(row, field);
  const std::string_view cell = row.value(column);
  if (field == Field::Folder)
    return {cell.begin(),
            std::find_if(cell.rbegin(), cell.rend(), [](char c) { return c == '/' || c == '\\'; }).base()};
  // OpenMS puts a spectrum's id after its file.
  return field == Field::RunAlias ? cell.substr(0, cell.find(".mzML_")) : cell;
}

double RowParser::number(const table::RowReader& row, std::optional<std::size_t> column) const {
  return !column || (!dialect_.noValue.empty() && row.text(*column) == dialect_.noValue) ? missing : row.number(column);
}

double RowParser::number(const table::RowReader& row, Field field) const {
  const auto& [column, spelling] = place(field);
  if (!column) return missing;
  const double value = number(row, column) * spelling.factor + spelling.offset;
  if (std::isinf(value) && field != Field::Intensity) row.fail(*column, "the value is infinite.");
  return value;
}

int RowParser::charge(const table::RowReader& row, Field field) const {
  const auto& [column, spelling] = place(field);
  if (!column) return 0;
  if (!spelling.isEnding) return row.wholeNumber(column, -mostCharge, mostCharge, 0);
  const std::string_view cell = row.text(*column);
  const double value = parseDouble(cell.substr(cell.rfind('.') + 1)).value_or(0);
  if (!(value >= 1 && value <= mostCharge)) row.fail(*column, inQuotes(cell) + " does not end in a charge.");
  return static_cast<int>(value);
}

std::string_view RowParser::reasonToDrop(const table::RowReader& row, RowBatch& batch) const {
  for (const auto& [column, rule] : marks_) {
    const std::string_view value = row.value(column);
    if (value.empty() || isOneOf(value, rule->values) == rule->valuesAreKept) continue;
    if (rule->marksContaminants) batch.contaminated.add(text(row, Field::Protein));
    return rule->what;
  }
  for (const std::size_t column : qValueColumns_) {
    if (number(row, column) > maxQValue_) return "rows above the q-value limit";
  }
  const auto run = place(Field::Run).column;
  if (!run || !row.value(run).empty() || !row.text(*run).starts_with('#')) return {};
  // Skyline lists a replicate that has no result for a transition.
  if (wideColumns_.empty() && number(row, Field::Intensity) > 0) row.fail(*run, "the row has an area, but no run.");
  return "rows with no run and no signal";
}

JoinedCells RowParser::join(const table::RowReader& row, const std::vector<Field>& fields, std::string& keys) const {
  const std::size_t begin = keys.size();
  for (const Field field : fields) keys.append(text(row, field)).push_back('\0');
  return {toIndex(begin), toIndex(keys.size() - begin), TextHash()(std::string_view(keys).substr(begin))};
}

RowValues RowParser::valuesOf(const table::RowReader& row) const {
  using enum Field;
  const int stated = charge(row, Charge);
  const auto numberOf = [&](Field field) { return has(field) ? number(row, field) : missing; };  // Saves the call.
  const auto valueOf = [&](Field field) { return has(field) ? row.value(place(field).column) : std::string_view(); };
  return {row.line(),
          has(Spectrum) ? name(row, Spectrum) : std::string_view(),
          has(Channel) ? name(row, Channel) : valueOf(Label),
          valueOf(Fragment),
          valueOf(Loss),
          stated == -1 && !has(Run) ? 0 : stated,  // Sage's mark of a sum over charges.
          has(ProductCharge) ? charge(row, ProductCharge) : 0,
          numberOf(has(Ratio) ? Ratio : Intensity),
          numberOf(Rt),
          numberOf(Mz),
          numberOf(ProductMz),
          numberOf(Purity),
          numberOf(QValue),
          numberOf(Voltage)};
}

RowBatch RowParser::parse(table::RowReader& row) const {
  RowBatch batch;
  batch.rows.reserve(usualRows_);
  batch.keys.reserve(usualKeyBytes_);
  while (row.nextInPiece()) {
    ++batch.count;
    if (const std::string_view reason = reasonToDrop(row, batch); !reason.empty()) {
      batch.summary.dropped(reason, 1);
      if (!row.value(place(Field::Run).column).empty()) batch.filteredRuns.add(name(row, Field::Run));
      continue;
    }
    const JoinedCells run = join(row, ofRun_, batch.keys);
    batch.rows.push_back({valuesOf(row), run, join(row, ofPeptide_, batch.keys), row.value(place(Field::Gene).column),
                          row.value(place(Field::Description).column)});
    const RowValues& own = batch.rows.back().values;
    for (const WideColumn& wide : wideColumns_) {
      const double rt = number(row, wide.rt) * dialect_.wide.rt.factor;
      const double mz = number(row, wide.mz);
      batch.wideValues.push_back(
          {number(row, wide.index), std::isfinite(rt) ? rt : own.rt, std::isfinite(mz) ? mz : own.mz});
    }
  }
  usualRows_ = batch.rows.size() * 9 / 8;
  usualKeyBytes_ = batch.keys.size() * 9 / 8;
  return batch;
}

}  // namespace preciquant::exports
