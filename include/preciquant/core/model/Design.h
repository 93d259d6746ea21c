#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/Types.h"

namespace preciquant {

/// One quantified sample: a label within a fraction group. It is one column of a protein matrix.
struct Assay {
  std::string name;
  std::string sample;
  int fractionGroup = 1;
  int label = 1;
  std::string channel{};
  std::vector<std::string> factors{};  ///< Empty text is a missing value.
};

/// Assays grouped by the values of a factor.
struct Levels {
  std::vector<std::string> names;      ///< In order of first appearance.
  std::vector<std::uint32_t> ofAssay;  ///< `noIndex` where the value is missing.

  static Levels of(const std::vector<std::string>& values);
};

/// Whether a level has a name that studies give to their control, such as "healthy" or "vehicle".
bool namesAControl(std::string_view level);

/// Whether a level says that its runs are no samples of the study, such as "blank" or "QC".
bool namesNoSample(std::string_view level);

/// Assays and what the design says about them.
struct AssayTable {
  std::string source;  ///< The design file, for messages. Empty without a design.
  std::vector<std::string> factorNames;
  std::vector<Assay> assays;

  [[nodiscard]] std::size_t size() const { return assays.size(); }
  [[nodiscard]] std::vector<std::string> names() const;

  /// The first of the alternatives that is a factor, ignoring case and punctuation.
  [[nodiscard]] std::optional<std::string> findFactor(const std::vector<std::string>& alternatives) const;
  /// A factor's value for each assay. `Sample`, `Fraction_Group` and `Label` count as factors.
  /// Throws IncompatibleInput, listing the factors, if there is none of that name.
  [[nodiscard]] std::vector<std::string> values(std::string_view factor) const;
  /// The same as numbers. Throws IncompatibleInput for other text.
  [[nodiscard]] std::vector<double> numbers(std::string_view factor) const;
  [[nodiscard]] Levels levels(std::string_view factor) const { return Levels::of(values(factor)); }

  /// The factor that holds the biological condition, by its usual names.
  [[nodiscard]] std::optional<std::string> conditionFactor() const;
  /// The conditions by the given factor, or else by `conditionFactor()`, or else the samples.
  [[nodiscard]] Levels conditions(std::string_view factor = {}) const;
  /// What technical replicates have in common: the given factor, or else the biological replicate, or else the sample.
  /// An assay with no value is a subject of its own.
  [[nodiscard]] Levels subjects(std::string_view factor = {}) const;

  [[nodiscard]] AssayTable subset(const std::vector<AssayIndex>& kept) const;
};

/// One line of a design's file table.
struct DesignRow {
  std::string path;
  int fractionGroup = 1;
  int fraction = 1;
  int label = 1;
  std::string channel{};  ///< Where the design names it.
  std::string sample{};   ///< Empty where the design has no samples.
  std::vector<std::string> factors{};
  std::size_t line = 0;
};

enum class DesignForm {
  Files,         ///< OpenMS's or SDRF.
  SheetOfFiles,  ///< A sample sheet. It may know a run by a part of its name.
  SheetOfNames,  ///< A sample sheet whose `path` is a sample or a plex, which may have several runs.
};

/// A checked experimental design.
class Design {
 public:
  /// Throws MalformedInput where the rows contradict each other.
  Design(std::string source, std::vector<std::string> factorNames, std::vector<DesignRow> rows,
         DesignForm form = DesignForm::Files);

  [[nodiscard]] const std::vector<DesignRow>& rows() const { return rows_; }
  [[nodiscard]] const AssayTable& assays() const { return assays_; }
  [[nodiscard]] AssayIndex assayOfRow(std::size_t row) const { return assayOfRow_[row]; }
  [[nodiscard]] const std::string& source() const { return assays_.source; }
  [[nodiscard]] DesignForm form() const { return form_; }

 private:
  void checkRowsAreDistinct() const;
  void collectAssays();
  void nameAssays();

  std::vector<DesignRow> rows_;
  AssayTable assays_;
  std::vector<AssayIndex> assayOfRow_;
  DesignForm form_;
};

/// Files form a fraction group where their rows have the same `contents`. If a fraction then still occurs twice, its
/// second file starts another group.
void groupFractions(std::vector<DesignRow>& rows, const std::vector<std::string>& contents);

/// Numbers stay as they are. With any other text, such as "F3", all are numbered in their natural order.
void numberFractions(std::vector<DesignRow>& rows, const std::vector<std::string>& names);

}  // namespace preciquant
