#include "preciquant/methods/quality/ReplicateScatter.h"

#include <map>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::quality {

ReplicateSets replicateSets(const AssayTable& assays, const Levels& conditions) {
  const auto assigned = std::ranges::count_if(conditions.ofAssay, [](auto level) { return level != noIndex; });
  if (assigned > std::ssize(conditions.names)) return {conditions, true};
  return {Levels::of(std::vector<std::string>(assays.size(), "all")), false};
}

double medianIonCv(const IonTable& table, std::span<const double> intensity, const Layout& layout, const Levels& sets) {
  std::map<std::pair<int, std::uint32_t>, std::uint32_t> cells;
  std::vector<std::uint32_t> cellOfColumn(table.columns.size(), noIndex);
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    const AssayIndex assay = layout.assayOfColumn[c];
    if (assay == noIndex || sets.ofAssay[assay] == noIndex) continue;
    cellOfColumn[c] = cells.try_emplace({layout.fractionOfColumn[c], sets.ofAssay[assay]}, cells.size()).first->second;
  }

  constexpr std::size_t blockSize = 1024;
  std::vector<std::vector<double>> cvsOfBlock(table.ions.size() / blockSize + 1);
  parallelBlocks(table.ions.size(), blockSize, [&](std::size_t begin, std::size_t end) {
    std::vector<std::vector<double>> values(cells.size());
    std::vector<std::uint32_t> touched;
    for (std::size_t ion = begin; ion < end; ++ion) {
      for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
        const std::uint32_t cell = cellOfColumn[table.measurements.column[m]];
        if (cell == noIndex || isMissing(intensity[m])) continue;
        if (values[cell].empty()) touched.push_back(cell);
        values[cell].push_back(intensity[m]);
      }
      for (const std::uint32_t cell : touched) {
        if (values[cell].size() > 1) {
          cvsOfBlock[begin / blockSize].push_back(stats::standardDeviation(values[cell]) / stats::mean(values[cell]));
        }
        values[cell].clear();
      }
      touched.clear();
    }
  });
  std::vector<double> cvs;
  for (const auto& block : cvsOfBlock) cvs.insert(cvs.end(), block.begin(), block.end());
  return stats::median(std::move(cvs));
}

void reportScatter(const IonTable& table, std::span<const double> corrected, const Layout& layout,
                   const Levels& conditions, Summary& summary) {
  const auto [sets, areConditions] = replicateSets(layout.assays, conditions);
  const double before = medianIonCv(table, table.measurements.intensity, layout, sets);
  if (isMissing(before)) return;
  summary.result(
      areConditions ? "median ion CV within conditions" : "median ion CV over all runs",
      formatPercent(before) + " before, " + formatPercent(medianIonCv(table, corrected, layout, sets)) + " after");
}

}  // namespace preciquant::quality
