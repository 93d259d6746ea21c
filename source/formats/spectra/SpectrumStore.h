#pragma once

#include <span>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/model/Scan.h"
#include "preciquant/formats/io/OutputFile.h"
#include "preciquant/formats/io/Spool.h"

namespace preciquant::spectra {

/// Holds MS2 spectra outside memory, and writes some of them for a search engine. The k-th that is written is "scan=k".
class SpectrumStore {
 public:
  void add(const Scan& spectrum);
  void writeMzMl(io::OutputFile& file, std::span<const std::uint32_t> chosen, const ProcessingRecord& record) const;
  void writeMgf(io::OutputFile& file, std::span<const std::uint32_t> chosen) const;

 private:
  struct Entry {
    std::uint64_t offset;
    std::size_t peaks;
    double rt;
    double mz;
    int charge;
    bool isEtd;
  };

  /// As 64-bit numbers: 0 for the m/z values, and 1 for the intensities.
  [[nodiscard]] std::string bytesOf(const Entry& entry, std::size_t array) const;

  io::Spool spool_;
  std::vector<Entry> entries_;
};

}  // namespace preciquant::spectra
