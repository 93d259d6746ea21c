#pragma once

#include <array>
#include <optional>

#include "DialectChoice.h"
namespace preciquant::exports {

/// The rows of a table of measurements, in the model's terms, whatever its dialect.
class MeasurementRows {
 public:
  MeasurementRows(const std::string& path, Acquisition wanted, Summary& summary);

  bool next() { return reader_.next(); }
  /// Why the program that wrote the row wants it left out. Empty if it does not.
  [[nodiscard]] std::string_view exclusion() const;

  [[nodiscard]] bool has(Field field) const { return place(field).column.has_value(); }
  [[nodiscard]] std::string_view text(Field field) const { return reader_.value(place(field).column); }
  /// Throws if the cell is empty.
  [[nodiscard]] std::string_view name(Field field) const;
  /// In the model's unit. Only an intensity may be infinite.
  [[nodiscard]] double number(Field field) const;
  [[nodiscard]] int charge(Field field = Field::Charge) const;

  /// Adds the row's peptide and proteins. `noIndex` if it has no sequence.
  PeptideIndex peptide(Identifications& identifications);

  [[nodiscard]] const std::vector<WideColumn>& wideColumns() const { return wideColumns_; }
  [[nodiscard]] const table::TableReader& reader() const { return reader_; }
  [[nodiscard]] const Dialect& dialect() const { return *dialect_; }

 private:
  struct Place {
    std::optional<std::size_t> column;
    FieldColumn spelling{};
  };

  [[nodiscard]] const Place& place(Field field) const { return places_[static_cast<std::size_t>(field)]; }

  table::TableReader reader_;
  Summary& summary_;
  bool sawOddName_ = false;
  bool keepsLabels_;
  const Dialect* dialect_;
  std::vector<WideColumn> wideColumns_;
  std::array<Place, fieldCount> places_;
  std::vector<std::pair<std::size_t, const Exclusion*>> marks_;
  TextMap<PeptideIndex> peptideOfCells_;
  std::string key_;
};

bool isLightLabel(std::string_view label);

}  // namespace preciquant::exports
