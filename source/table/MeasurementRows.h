#pragma once

#include <array>
#include <optional>

#include "Dialects.h"
#include "preciquant/table/TableReader.h"

namespace preciquant::table {

/// The rows of a table of measurements, in the model's terms, whatever its dialect.
class MeasurementRows {
 public:
  MeasurementRows(const std::string& path, Acquisition wanted, Summary& summary);

  bool next() { return reader_.next(); }

  [[nodiscard]] bool has(Field field) const { return column(field).has_value(); }
  [[nodiscard]] std::string_view text(Field field) const { return reader_.value(column(field)); }
  /// Throws if the cell is empty.
  [[nodiscard]] std::string_view name(Field field) const;
  /// In the model's unit. Only an intensity may be infinite.
  [[nodiscard]] double number(Field field) const;
  [[nodiscard]] int charge(Field field = Field::Charge) const;

  /// Adds the row's peptide and proteins. `noIndex` if it has no sequence.
  PeptideIndex peptide(Identifications& identifications);

  /// The channel or label of each such column.
  [[nodiscard]] const std::vector<std::pair<std::string, std::size_t>>& wideColumns() const { return wideColumns_; }
  [[nodiscard]] const TableReader& reader() const { return reader_; }
  [[nodiscard]] const Dialect& dialect() const { return *dialect_; }

 private:
  [[nodiscard]] std::optional<std::size_t> column(Field field) const {
    return columns_[static_cast<std::size_t>(field)];
  }

  TableReader reader_;
  bool keepsLabels_;
  std::vector<std::pair<std::string, std::size_t>> wideColumns_;
  const Dialect* dialect_;
  std::array<std::optional<std::size_t>, fieldCount> columns_;
  std::array<double, fieldCount> factors_{};
  TextMap<PeptideIndex> peptideOfCells_;
  std::string key_;
};

}  // namespace preciquant::table
