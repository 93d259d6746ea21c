#pragma once

#include <array>
#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "Dialects.h"
#include "WideColumns.h"
#include "preciquant/core/base/Types.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::exports {

/// Some cells that are looked up together, each followed by a NUL.
struct JoinedCells {
  std::uint32_t begin = 0;  ///< In the batch's `keys`.
  std::uint32_t size = 0;
  std::size_t hash = 0;
};

/// A row's numbers, in the model's units, and its cells that need no lookup.
struct RowValues {
  std::size_t line = 0;
  std::string_view spectrum;
  std::string_view channel;  ///< Or the label.
  std::string_view fragment;
  std::string_view loss;
  int charge = 0;
  int productCharge = 0;
  double intensity = missing;  ///< As the table has it. It may be 0, negative or infinite.
  double rt = missing;
  double mz = missing;
  double productMz = missing;
  double purity = missing;
  double qValue = missing;
  double voltage = missing;
};

/// What one piece of a table holds. Its views are into that piece.
struct RowBatch {
  struct Row {
    RowValues values;
    JoinedCells run;
    JoinedCells peptide;
    std::string_view gene;
    std::string_view description;
  };
  struct WideValue {
    double intensity;
    double rt;
    double mz;
  };

  std::vector<Row> rows;
  std::vector<WideValue> wideValues;  ///< Row by row.
  std::string keys;
  std::size_t count = 0;    ///< With those that were left out.
  Dictionary filteredRuns;  ///< Of the rows that were left out.
  Dictionary contaminated;  ///< The protein cells of rows that are marked as contaminants.
  Summary summary;

  [[nodiscard]] std::string_view operator[](JoinedCells cells) const { return {keys.data() + cells.begin, cells.size}; }
};

inline constexpr std::array runFields{Field::Run,        Field::Folder,         Field::FileId,       Field::RunAlias,
                                      Field::Experiment, Field::Condition,      Field::BioReplicate, Field::Replicate,
                                      Field::Mixture,    Field::TechRepMixture, Field::Fraction};
inline constexpr std::array peptideFields{Field::Sequence, Field::Modifications, Field::Sites, Field::Protein,
                                          Field::OtherProteins};

/// Reads the rows of a table of measurements, whatever its dialect. `parse` may run on many threads.
class RowParser {
 public:
  RowParser(table::TableReader& reader, const Dialect& dialect, double maxQValue, bool keepsContaminants);

  [[nodiscard]] RowBatch parse(table::RowReader& row) const;

  /// The cell of one field among those that were joined.
  [[nodiscard]] std::string_view cellOf(std::string_view joined, Field field) const;
  [[nodiscard]] bool has(Field field) const { return place(field).column.has_value(); }
  [[nodiscard]] std::string_view headingOf(Field field) const;
  [[nodiscard]] const std::vector<WideColumn>& wideColumns() const { return wideColumns_; }
  [[nodiscard]] const Dialect& dialect() const { return dialect_; }
  [[nodiscard]] const std::string& path() const { return reader_.path(); }

 private:
  struct Place {
    std::optional<std::size_t> column;
    FieldColumn spelling{};
  };

  [[nodiscard]] const Place& place(Field field) const { return places_[static_cast<std::size_t>(field)]; }
  void declareUse(table::TableReader& reader) const;
  [[nodiscard]] std::string_view text(const table::RowReader& row, Field field) const;
  [[nodiscard]] std::string_view name(const table::RowReader& row, Field field) const;
  [[nodiscard]] double number(const table::RowReader& row, std::optional<std::size_t> column) const;
  [[nodiscard]] double number(const table::RowReader& row, Field field) const;
  [[nodiscard]] int charge(const table::RowReader& row, Field field) const;
  [[nodiscard]] std::string_view reasonToDrop(const table::RowReader& row, RowBatch& batch) const;
  JoinedCells join(const table::RowReader& row, const std::vector<Field>& fields, std::string& keys) const;
  [[nodiscard]] RowValues valuesOf(const table::RowReader& row) const;

  const table::TableReader& reader_;
  const Dialect& dialect_;
  double maxQValue_;
  std::vector<WideColumn> wideColumns_;
  std::array<Place, fieldCount> places_;
  std::vector<Field> ofRun_;
  std::vector<Field> ofPeptide_;
  std::vector<std::pair<std::size_t, const Exclusion*>> marks_;
  std::vector<std::size_t> qValueColumns_;
  // Of the last batch. They only save the next one from growing step by step.
  mutable std::atomic<std::size_t> usualRows_ = 0;
  mutable std::atomic<std::size_t> usualKeyBytes_ = 0;
};

}  // namespace preciquant::exports
