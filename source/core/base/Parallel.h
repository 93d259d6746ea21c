#pragma once

#include <cstddef>
#include <functional>

#include "preciquant/core/base/Types.h"

/// All threading goes through here. Work is cut into pieces that do not depend on the number of threads, and results
/// are combined in the order of the pieces, so the numbers are the same on any machine.
namespace preciquant {

void setThreadCount(int count);

/// Calls `body` for 0 .. count - 1. If calls throw, the exception of the lowest index is rethrown.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body, const Progress& progress = {});

/// Calls `body(begin, end)` for consecutive blocks that cover 0 .. count - 1.
void parallelBlocks(std::size_t count, std::size_t blockSize,
                    const std::function<void(std::size_t, std::size_t)>& body);

/// The three stages of one piece of a stream. Each stage returns the next.
using OrderedStage = std::function<void()>;
using ParallelStage = std::function<OrderedStage()>;

/// Streams pieces through all threads, with at most two pieces a thread in memory. `next` is called by one thread at a
/// time, until it returns an empty function. The ordered stages run one at a time, in the order of `next`, and the
/// first fault in that order is rethrown.
void pipeline(const std::function<ParallelStage()>& next);

}  // namespace preciquant
