#pragma once

#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "preciquant/methods/extraction/Extraction.h"

namespace preciquant {

/// Gives the centroids of the runs, one after the other.
class RunReader {
 public:
  RunReader(std::vector<std::string> files, Progress progress)
      : files_(std::move(files)), progress_(std::move(progress)) {}

  /// Reads the next run now, beside other work, unless it is so large that two runs in memory would matter.
  void readAhead();
  extraction::RunPeaks next(Summary& summary);

 private:
  struct Run {
    extraction::RunPeaks peaks;
    Summary summary;
    std::exception_ptr fault;  ///< It waits for the run's turn, so that no warning before it is lost.
  };
  [[nodiscard]] Run read() const;

  std::vector<std::string> files_;
  Progress progress_;
  std::size_t next_ = 0;
  std::optional<Run> ahead_;
};

}  // namespace preciquant
