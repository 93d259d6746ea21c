#include "RunReader.h"

#include <filesystem>
#include <utility>

#include "preciquant/app/openms/SpectrumTools.h"
#include "preciquant/formats/spectra/Spectra.h"
#include "preciquant/methods/detection/Detection.h"

namespace preciquant {

RunReader::Run RunReader::read() const {
  Run run;
  try {
    spectra::readScans(files_[next_],
                       {[](Scan scan) { return detection::pickPeaks(std::move(scan), {}); },
                        [&](const Scan& scan) { run.peaks[scan.voltage].add(scan); }, openms::decodeNumpress,
                        partOf(progress_, next_, files_.size())},
                       run.summary);
    for (auto& [voltage, index] : run.peaks) index.finish();
  } catch (...) {
    run.fault = std::current_exception();
  }
  return run;
}

void RunReader::readAhead() {
  constexpr std::uintmax_t smallFile = std::uintmax_t{128} << 20U;
  std::error_code unknownSize;
  if (next_ < files_.size() && std::filesystem::file_size(files_[next_], unknownSize) <= smallFile) ahead_ = read();
}

extraction::RunPeaks RunReader::next(Summary& summary) {
  Run run = ahead_ ? std::move(*ahead_) : read();
  ahead_.reset();
  ++next_;
  summary.merge(run.summary);
  if (run.fault) std::rethrow_exception(run.fault);
  return std::move(run.peaks);
}

}  // namespace preciquant
