#include "MeasurementRows.h"

#include "preciquant/model/Error.h"
#include "preciquant/model/Sequence.h"

namespace preciquant::table {
namespace {

std::size_t absentColumns(const Dialect& dialect, const Header& header) {
  return std::ranges::count_if(dialect.required, [&](const FieldColumn& column) { return !header.has(column.names); });
}

/// The dialect that fits the header, or else the one that lacks only a column or two, whose error is then the clearest.
const Dialect* closestDialect(const Header& header, Acquisition wanted) {
  const Dialect& best = *std::ranges::min_element(dialects(), {}, [&](const Dialect& dialect) {
    const std::size_t absent = absentColumns(dialect, header);
    // A short list of columns is easily nearly met, so what counts is the share that is absent.
    return std::pair(static_cast<double>(absent) / static_cast<double>(dialect.required.size()),
                     absent > 0 && dialect.acquisition != wanted);
  });
  return 3 * absentColumns(best, header) <= best.required.size() ? &best : nullptr;
}

/// The columns that end as the light one does, such as "heavy Area" beside "light Area".
std::vector<std::pair<std::string, std::size_t>> areaColumns(const Header& header, std::size_t light) {
  const std::string suffix = looseName(header.names()[light]).substr(std::string_view("light").size());
  std::vector<std::pair<std::string, std::size_t>> columns;
  for (std::size_t c = 0; c < header.size(); ++c) {
    const std::string name = looseName(header.names()[c]);
    const std::string label = name.substr(0, name.size() - std::min(name.size(), suffix.size()));
    if (name.ends_with(suffix) && !label.empty() && !label.ends_with("total") && !label.ends_with("normalized"))
      columns.emplace_back(label, c);
  }
  return columns;
}

TableKind measurementTable(Acquisition wanted) {
  static const std::array<std::string, 3> columns{
      "run, protein, sequence, charge, rt_seconds and intensity",
      "run, spectrum, protein, sequence, charge, channel and intensity",
      "ProteinName, PeptideSequence, PrecursorCharge, FragmentIon, ProductCharge, IsotopeLabelType, Run and Intensity"};
  return {"OpenMS XML, or a table with the columns " + columns.at(static_cast<std::size_t>(wanted)),
          [wanted](const Header& header) { return header.size() > 2 && closestDialect(header, wanted) != nullptr; }};
}

}  // namespace

MeasurementRows::MeasurementRows(const std::string& path, Acquisition wanted, Summary& summary)
    : reader_(path, measurementTable(wanted), summary),
      keepsLabels_(wanted != Acquisition::Targeted),
      dialect_(closestDialect(reader_.header(), wanted)) {
  for (const FieldColumn& entry : dialect_->required) {
    columns_[static_cast<std::size_t>(entry.field)] = reader_.require(entry.names);
    factors_[static_cast<std::size_t>(entry.field)] = entry.factor;
  }
  for (const FieldColumn& entry : dialect_->optional) {
    columns_[static_cast<std::size_t>(entry.field)] = reader_.find(entry.names);
    factors_[static_cast<std::size_t>(entry.field)] = entry.factor;
  }
  if (dialect_->wide == WideColumns::Areas)
    wideColumns_ = areaColumns(reader_.header(), column(Field::Intensity).value());
}

std::string_view MeasurementRows::name(Field field) const {
  const std::size_t index = column(field).value();
  if (reader_.text(index).empty()) reader_.fail(index, "the cell is empty.");
  return reader_.text(index);
}

double MeasurementRows::number(Field field) const {
  const double value = reader_.number(column(field)) * factors_[static_cast<std::size_t>(field)];
  if (std::isinf(value) && field != Field::Intensity) reader_.fail(column(field).value(), "the value is infinite.");
  return value;
}

int MeasurementRows::charge(Field field) const { return reader_.wholeNumber(column(field), -127, 127, 0); }

PeptideIndex MeasurementRows::peptide(Identifications& identifications) {
  const std::string_view sequence = text(Field::Sequence);
  if (sequence.empty()) return noIndex;
  ((key_ = sequence) += '\0') += text(Field::Protein);
  if (const auto known = peptideOfCells_.find(key_); known != peptideOfCells_.end()) return known->second;
  std::vector<ProteinIndex> proteins;
  for (const std::string_view accession : split(text(Field::Protein), ";"))
    proteins.push_back(identifications.addProtein(accession));
  return peptideOfCells_[key_] = identifications.addPeptide(
             keepsLabels_ ? std::string(sequence) : withoutIsotopeLabels(sequence), proteins);
}

}  // namespace preciquant::table
