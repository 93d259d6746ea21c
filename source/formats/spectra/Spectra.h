#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/base/Types.h"
#include "preciquant/core/model/Scan.h"

namespace preciquant::spectra {

enum class Numpress { Linear, PositiveInteger, ShortLogged };

struct ScanHandlers {
  std::function<Scan(Scan)> prepare;         ///< Called on the reading threads.
  std::function<void(const Scan&)> consume;  ///< Called in the order of time.
  std::function<std::vector<double>(Numpress, std::string_view)> decodeNumpress{};
  Progress progress{};
  int level = 1;  ///< 2 gives the MS2 spectra, in the order of the file.
};

/// The name that `readScans` returns, from the header alone.
std::string runPathOf(const std::string& path);

/// Streams the scans of an mzML or mzXML file, and returns the name of its run.
std::string readScans(const std::string& path, const ScanHandlers& handlers, Summary& summary);

}  // namespace preciquant::spectra
