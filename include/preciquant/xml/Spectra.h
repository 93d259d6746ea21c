#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/model/ProcessingRecord.h"
#include "preciquant/model/Scan.h"
#include "preciquant/model/Summary.h"
#include "preciquant/model/Types.h"
#include "preciquant/table/OutputFile.h"
#include "preciquant/xml/Carryover.h"

namespace preciquant::xml {

enum class Numpress { Linear, PositiveInteger, ShortLogged };

struct ScanHandlers {
  std::function<Scan(Scan)> prepare;         ///< Called on the reading threads.
  std::function<void(const Scan&)> consume;  ///< Called in the order of time.
  std::function<std::vector<double>(Numpress, std::string_view)> decodeNumpress{};
  Progress progress{};
};

/// Streams the MS1 scans of an mzML or mzXML file, and returns the name of its run.
std::string readScans(const std::string& path, const ScanHandlers& handlers, Summary& summary);

/// Collects features as text outside memory, since the file states their number first.
class FeatureXmlWriter {
 public:
  void add(const DetectedFeature& feature);
  void write(table::OutputFile& file, const std::string& runPath, const ProcessingRecord& record) const;

 private:
  Spool spool_;
  std::vector<std::pair<std::uint64_t, std::size_t>> blocks_;
  std::string pending_;
  std::size_t count_ = 0;
};

}  // namespace preciquant::xml
