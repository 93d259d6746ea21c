#pragma once

#include <memory>
#include <string>
#include <vector>

#include "RowParser.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/IonTable.h"

namespace preciquant::exports {

inline constexpr std::string_view duplicateAdvice =
    "If several samples share one file, export 'Replicate Name' without 'File Name'. Otherwise remove the duplicate.";

/// Light and heavy signals, where label-free ones were wanted.
class LabelledInput : public IncompatibleInput {
 public:
  explicit LabelledInput(const std::string& place)
      : IncompatibleInput(
            place +
            ": these are signals of isotope labels, and not label-free data. Use InteQuan for light/heavy data.") {}
};

/// A run as some rows describe it.
struct StatedRun {
  std::string name;
  std::string folder{};
  std::string id{};
  std::string alias{};
  std::vector<NamedText> factors{};
  std::uint32_t index = 0;  ///< Equal for the same name, folder and id.
};

/// One intensity of a table.
struct Reading : RowValues {
  const RowParser* table = nullptr;
  const StatedRun* run = nullptr;  ///< It outlives the assembly's work.
  PeptideIndex peptide = noIndex;
  std::string_view sample{};

  [[noreturn]] void fail(const std::string& cause) const { throw MalformedInput(table->path(), line, cause); }
};

bool isLightLabel(std::string_view label);
/// Skyline's name for an MS1 trace, such as "precursor [M+1]".
inline bool isPrecursorTrace(std::string_view fragment) { return fragment.starts_with("precursor"); }

/// Builds an IonTable from readings that come in any order. There is a subclass for each kind of acquisition.
class TableAssembly {
 public:
  explicit TableAssembly(Summary& summary) : summary_(summary) {}
  virtual ~TableAssembly() = default;
  TableAssembly(const TableAssembly&) = delete;
  TableAssembly& operator=(const TableAssembly&) = delete;

  virtual void add(const Reading& reading) = 0;
  /// A hint of how many readings will come in all.
  virtual void expect(std::size_t /*count*/) {}
  virtual IonTable finish() = 0;
  [[nodiscard]] Identifications& identifications() { return table_.identifications; }

 protected:
  /// How many items to reserve now, where so many are expected. 0 for none.
  static std::size_t roomFor(std::size_t expected, std::size_t size, std::size_t capacity);
  ColumnIndex columnFor(const StatedRun& run, std::string_view channel = {}, std::string_view sample = {});
  /// Names the columns, and puts them into the natural order of their runs, and the order of the kit within a run.
  void sortColumns();
  void identify(IonIndex ion, PeptideIndex peptide, double qValue);

  Summary& summary_;
  IonTable table_;
  IntensityScreen screen_;

 private:
  void nameRuns();

  std::vector<ColumnIndex> columnOfRun_;  ///< Where it has no channels.
  std::vector<const StatedRun*> runOfColumn_;
  Dictionary columnKeys_;
  std::string key_;
};

std::unique_ptr<TableAssembly> labelFreeAssembly(Summary& summary);
std::unique_ptr<TableAssembly> isobaricAssembly(Summary& summary);
std::unique_ptr<TableAssembly> targetedAssembly(bool keepsPrecursorTraces, Summary& summary);

}  // namespace preciquant::exports
