#pragma once

#include <string>
#include <utility>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/model/Scan.h"
#include "preciquant/formats/io/OutputFile.h"
#include "preciquant/formats/io/Spool.h"

namespace preciquant::maps {

/// Collects features as text outside memory, since the file states their number first.
class FeatureXmlWriter {
 public:
  void add(const DetectedFeature& feature);
  void write(io::OutputFile& file, const std::string& runPath, const ProcessingRecord& record) const;

 private:
  io::Spool spool_;
  std::vector<std::pair<std::uint64_t, std::size_t>> blocks_;
  std::string pending_;
  std::size_t count_ = 0;
};

}  // namespace preciquant::maps
