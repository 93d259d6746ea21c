#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/base/Types.h"

/// All threading goes through here. Work is cut into pieces that do not depend on the number of threads, and results
/// are combined in the order of the pieces, so the numbers are the same on any machine. Calls may be nested: a thread
/// that has run out of work joins an inner call of another.
namespace preciquant {

void setThreadCount(int count);

/// Calls `body` for 0 .. count - 1. If calls throw, the exception of the lowest index is rethrown.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body, const Progress& progress = {});

/// Calls `body(begin, end)` for consecutive blocks that cover 0 .. count - 1.
void parallelBlocks(std::size_t count, std::size_t blockSize,
                    const std::function<void(std::size_t, std::size_t)>& body);

/// Runs independent steps at once, so that one thread need not wait while another does what only one can.
void sideBySide(std::initializer_list<std::function<void()>> steps);
/// Each step reports to a summary of its own. These are added to `summary` in the order of the steps.
void sideBySide(Summary& summary, std::initializer_list<std::function<void(Summary&)>> steps);

/// The three stages of one piece of a stream. Each stage returns the next.
using OrderedStage = std::function<void()>;
using ParallelStage = std::function<OrderedStage()>;

/// Streams pieces through all threads. `next` is called by one thread at a time, until it returns an empty function.
/// The ordered stages run one at a time, in the order of `next`, and the first fault in that order is rethrown. Two
/// pieces a thread and eight more may be in memory, up to `mostPieces`.
void pipeline(const std::function<ParallelStage()>& next, std::size_t mostPieces = SIZE_MAX);

}  // namespace preciquant
