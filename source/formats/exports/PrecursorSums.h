#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "TableAssembly.h"

namespace preciquant::exports {

struct PrecursorSignal {
  ColumnIndex column;
  PeptideIndex peptide;
  int charge;
  double intensity;
  double rt;
  double mz;
  double qValue;
};

/// For label-free rows that are finer than signals: spectra, fragments, or FAIMS voltages. Each precursor gets one
/// intensity a run.
class PrecursorSums {
 public:
  void add(const Reading& reading, const PrecursorSignal& signal);
  void finish(const std::function<void(const PrecursorSignal&)>& take, Summary& summary);

 private:
  struct Part {
    PrecursorSignal signal;
    std::uint32_t name;
    std::uint32_t source;
    std::size_t line;
    bool isFragment;
    bool isTrace;
  };

  std::vector<Part> distinct(std::span<const Part> parts, Summary& summary) const;
  static void sum(const std::vector<Part>& parts, const std::function<void(const PrecursorSignal&)>& take,
                  Summary& summary);

  std::vector<Part> parts_;
  Dictionary names_;
  Dictionary sources_;
  std::string key_;
};

}  // namespace preciquant::exports
