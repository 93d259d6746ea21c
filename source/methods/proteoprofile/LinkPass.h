#pragma once

#include <functional>
#include <span>
#include <vector>

#include "BlockLinker.h"

namespace preciquant::proteoprofile {

struct LinkedBlock {
  int charge;
  double logDensity;
  std::span<const Point> points;
  const BlockLinker& linker;
};

/// Links a fraction's features, block by block on all threads. Only every `stride`-th stretch of m/z is used.
/// `collect` is called for the blocks in order, one at a time.
void linkBlocks(const FractionJob& job, const std::vector<RunCalibration>& calibrations, const LinkModel& model,
                std::size_t stride, const std::function<void(const LinkedBlock&)>& collect, const Progress& progress);

}  // namespace preciquant::proteoprofile
