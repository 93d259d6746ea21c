#pragma once

#include <memory>

#include "MeasurementRows.h"

namespace preciquant::exports {

inline constexpr std::string_view duplicateAdvice =
    "If several samples share one file, export 'Replicate Name' without 'File Name'. Otherwise remove the duplicate.";

/// Builds an IonTable from rows that come in any order. There is a subclass for each kind of acquisition.
class TableAssembly {
 public:
  explicit TableAssembly(Summary& summary) : summary_(summary) {}
  virtual ~TableAssembly() = default;
  TableAssembly(const TableAssembly&) = delete;
  TableAssembly& operator=(const TableAssembly&) = delete;

  virtual void addRow(MeasurementRows& row) = 0;
  virtual IonTable finish() = 0;

 protected:
  ColumnIndex columnFor(std::string_view run, std::string_view channel = {});
  /// Puts the columns into the natural order of their runs, and the order of the kit within a run.
  void sortColumns();
  void identify(IonIndex ion, PeptideIndex peptide, double qValue);

  Summary& summary_;
  IonTable table_;
  IntensityScreen screen_;

 private:
  Dictionary columnKeys_;
  std::string key_;
};

std::unique_ptr<TableAssembly> labelFreeAssembly(Summary& summary);
std::unique_ptr<TableAssembly> isobaricAssembly(Summary& summary);
std::unique_ptr<TableAssembly> targetedAssembly(Summary& summary);

}  // namespace preciquant::exports
