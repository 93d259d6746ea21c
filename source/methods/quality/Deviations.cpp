#include "preciquant/methods/quality/Deviations.h"

#include <cmath>
namespace preciquant::quality {

std::vector<std::vector<Deviation>> sampleDeviations(const IonTable& table, std::span<const double> corrected,
                                                     std::size_t most) {
  const Measurements& all = table.measurements;
  std::vector<std::vector<Deviation>> runs(table.columns.size());
  const std::size_t stride = 1 + all.size() / (most * runs.size());
  for (std::size_t ion = 0; ion < table.ions.size(); ion += stride) {
    double sum = 0;
    int count = 0;
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      if (isMissing(corrected[m])) continue;
      sum += std::log2(corrected[m]);
      ++count;
    }
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1] && count > 1; ++m) {
      if (!isMissing(corrected[m]))
        runs[all.column[m]].push_back(
            {m, std::log2(all.intensity[m]) - sum / count, std::log2(corrected[m]) - sum / count});
    }
  }
  return runs;
}

}  // namespace preciquant::quality
