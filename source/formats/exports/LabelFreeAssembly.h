#pragma once

#include "TableAssembly.h"
namespace preciquant::exports {

/// Links signals by peptide and charge.
class LabelFreeAssembly : public TableAssembly {
 public:
  using TableAssembly::TableAssembly;

  void addRow(MeasurementRows& row) override { add(signalOf(row)); }
  IonTable finish() override;

 protected:
  struct Signal {
    ColumnIndex column;
    PeptideIndex peptide;
    int charge;
    double intensity;
    double rt;
    double mz;
    double qValue;
  };

  Signal signalOf(MeasurementRows& row);
  void add(const Signal& signal);
  [[noreturn]] static void refuseLabels(const MeasurementRows& row);

 private:
  void sortAndDropRepeats();

  std::vector<PeptideIndex> peptides_;
  std::vector<double> bestQValues_;
};

}  // namespace preciquant::exports
