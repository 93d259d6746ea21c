#include "MeasurementRows.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/Sequence.h"
namespace preciquant::exports {
namespace {

table::TableKind measurementTable(Acquisition wanted) {
  static const std::array<std::string, 3> columns{
      "MaxQuant, DIA-NN, Skyline, Proteome Discoverer, FragPipe or MSstats, or a table with the columns run, protein, "
      "sequence, charge, rt_seconds and intensity",
      "MaxQuant, Proteome Discoverer, FragPipe or MSstatsTMT, or a table with the columns run, spectrum, protein, "
      "sequence, charge, channel and intensity",
      "Skyline, or a table with the columns ProteinName, PeptideSequence, PrecursorCharge, FragmentIon, ProductCharge, "
      "IsotopeLabelType, Run and Intensity"};
  return {
      "OpenMS XML, an export of " + columns.at(static_cast<std::size_t>(wanted)),
      [wanted](const table::Header& header) { return header.size() > 2 && closestDialect(header, wanted) != nullptr; }};
}

}  // namespace

bool isLightLabel(std::string_view label) {
  return contains(" l light endogenous endo ", " " + lowerCase(label) + " ");
}

MeasurementRows::MeasurementRows(const std::string& path, Acquisition wanted, Summary& summary)
    : reader_(path, measurementTable(wanted), summary),
      summary_(summary),
      keepsLabels_(wanted != Acquisition::Targeted),
      dialect_(closestDialect(reader_.header(), wanted)),
      wideColumns_(findWideColumns(*dialect_, reader_.header())) {
  for (const FieldColumn& entry : dialect_->required)
    places_[static_cast<std::size_t>(entry.field)] = {reader_.require(entry.names), entry};
  for (const FieldColumn& entry : dialect_->optional)
    places_[static_cast<std::size_t>(entry.field)] = {reader_.find(entry.names), entry};
  for (const Exclusion& exclusion : dialect_->exclusions) {
    if (const auto column = reader_.find(exclusion.names)) marks_.emplace_back(*column, &exclusion);
  }
  if (dialect_->wide.kind == WideColumns::Kind::Trailing) {
    std::vector<std::string> names;
    for (const WideColumn& column : wideColumns_) names.push_back(reader_.header().names()[column.index]);
    summary.warn(path + " does not name its channels. The design's labels are taken to be, in this order: " +
                 listed(names, 40) + ".");
  }
  if (!dialect_->labelledBy.empty() && reader_.header().has(dialect_->labelledBy)) {
    throw IncompatibleInput(path + " has the column " + inQuotes(dialect_->labelledBy) +
                            ", so its intensities are sums over isotope labels. Such exports are not read.");
  }
}

std::string_view MeasurementRows::exclusion() const {
  for (const auto& [column, rule] : marks_) {
    const std::string value = lowerCase(reader_.value(column));
    if (!value.empty() && (std::ranges::count(split(rule->values, "|"), value) > 0) != rule->valuesAreKept)
      return rule->what;
  }
  return {};
}

std::string_view MeasurementRows::name(Field field) const {
  const std::size_t index = place(field).column.value();
  std::string_view cell = reader_.text(index);
  for (int ending = 0; ending < place(field).spelling.droppedEndings; ++ending) {
    if (!contains(cell, "."))
      reader_.fail(index, inQuotes(reader_.text(index)) + " is not of the form run.scan.scan.charge.");
    cell = cell.substr(0, cell.rfind('.'));
  }
  if (cell.empty()) reader_.fail(index, "the cell is empty.");
  return cell;
}

double MeasurementRows::number(Field field) const {
  const auto& [column, spelling] = place(field);
  const double value = reader_.number(column) * spelling.factor + spelling.offset;
  if (std::isinf(value) && field != Field::Intensity) reader_.fail(column.value(), "the value is infinite.");
  return value;
}

int MeasurementRows::charge(Field field) const { return reader_.wholeNumber(place(field).column, -127, 127, 0); }

PeptideIndex MeasurementRows::peptide(Identifications& identifications) {
  if (text(Field::Sequence).empty()) return noIndex;
  key_.clear();
  for (const Field field : {Field::Sequence, Field::Modifications, Field::Protein, Field::OtherProteins})
    key_.append(text(field)).push_back('\0');
  if (const auto known = peptideOfCells_.find(key_); known != peptideOfCells_.end()) return known->second;

  const auto sequence = translatePeptide(dialect_->notation, text(Field::Sequence), text(Field::Modifications));
  if (!sequence) {
    reader_.fail(place(Field::Sequence).column.value(),
                 inQuotes(trimmed(std::string(text(Field::Sequence)) + " " + std::string(text(Field::Modifications)))) +
                     " is not a peptide as in " + std::string(dialect_->name) + ".");
  }
  if (!sawOddName_ && !Sequence::parse(*sequence)) {
    sawOddName_ = true;
    summary_.warn(reader_.path() + ", line " + std::to_string(reader_.line()) + ": " + inQuotes(*sequence) +
                  " is not a peptide. Such names are linked between runs only where they are spelled exactly alike.");
  }
  std::vector<ProteinIndex> proteins;
  for (const Field field : {Field::Protein, Field::OtherProteins}) {
    for (const std::string_view accession : split(text(field), dialect_->proteinSeparators)) {
      proteins.push_back(identifications.addProtein(accession));
      // Older versions of FragPipe have no other mark.
      if (dialect_->notation == Notation::FragPipe && accession.starts_with("contam_"))
        identifications.proteins[proteins.back()].contaminant = true;
    }
  }
  return peptideOfCells_[key_] =
             identifications.addPeptide(keepsLabels_ ? *sequence : withoutIsotopeLabels(*sequence), proteins);
}

}  // namespace preciquant::exports
