#include "preciquant/core/base/Parallel.h"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace preciquant {
namespace {

class Pipeline {
 public:
  /// All memory is taken here, since an exception may not leave an OpenMP region.
  Pipeline(const std::function<ParallelStage()>& next, std::size_t mostInFlight) : next_(next), ready_(mostInFlight) {}

  void work() {
    while (true) {
      std::size_t ticket = 0;
      Outcome outcome;
      try {
        const ParallelStage process = take(ticket);
        if (!process) return;
        outcome.finish = process();
      } catch (...) {
        outcome.fault = std::current_exception();
      }
      handIn(ticket, std::move(outcome));
    }
  }

  void rethrow() const {
    if (firstFault_) std::rethrow_exception(firstFault_);
  }

 private:
  struct Outcome {
    OrderedStage finish;
    std::exception_ptr fault;
  };

  ParallelStage take(std::size_t& ticket) {
    const std::scoped_lock lock(source_);
    if (exhausted_) return {};
    {
      std::unique_lock sink(sink_);
      turnChanged_.wait(sink, [&] { return issued_ - turn_ < ready_.size(); });
    }
    if (stopped_) return {};
    exhausted_ = true;  // Stays set if `next_` throws.
    ticket = issued_++;
    ParallelStage process = next_();
    exhausted_ = !process;
    return process;
  }

  /// No thread waits for its turn. The one that brings the piece that is due also finishes those that came early.
  void handIn(std::size_t ticket, Outcome outcome) {
    std::unique_lock lock(sink_);
    ready_[ticket % ready_.size()] = std::move(outcome);
    while (std::optional<Outcome> due = std::exchange(ready_[turn_ % ready_.size()], std::nullopt)) {
      lock.unlock();
      finish(std::move(*due));
      lock.lock();
      ++turn_;
      turnChanged_.notify_all();
    }
  }

  void finish(Outcome outcome) {
    if (!firstFault_) firstFault_ = std::move(outcome.fault);
    try {
      if (!firstFault_ && outcome.finish) outcome.finish();
    } catch (...) {
      firstFault_ = std::current_exception();
    }
    if (firstFault_) stopped_ = true;
  }

  const std::function<ParallelStage()>& next_;
  std::mutex source_;
  std::mutex sink_;
  std::condition_variable turnChanged_;
  bool exhausted_ = false;
  std::atomic<bool> stopped_ = false;
  std::size_t issued_ = 0;
  std::size_t turn_ = 0;
  std::vector<std::optional<Outcome>> ready_;  ///< A ring, by ticket.
  std::exception_ptr firstFault_;
};

}  // namespace

void setThreadCount(int count) { omp_set_num_threads(count > 0 ? count : omp_get_num_procs()); }

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body, const Progress& progress) {
  std::mutex mutex;
  std::exception_ptr fault;
  std::atomic<std::size_t> faultIndex = count;
  std::size_t done = 0;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (std::size_t i = 0; i < count; ++i) {
    if (i > faultIndex) continue;
    try {
      body(i);
      if (progress) {
        const std::scoped_lock lock(mutex);
        progress(static_cast<double>(++done) / static_cast<double>(count));
      }
    } catch (...) {
      const std::scoped_lock lock(mutex);
      if (i < faultIndex) {
        faultIndex = i;
        fault = std::current_exception();
      }
    }
  }
  if (fault) std::rethrow_exception(fault);
}

void parallelBlocks(std::size_t count, std::size_t blockSize,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  parallelFor((count + blockSize - 1) / blockSize,
              [&](std::size_t block) { body(block * blockSize, std::min(count, (block + 1) * blockSize)); });
}

void pipeline(const std::function<ParallelStage()>& next) {
  Pipeline stream(next, 2 * static_cast<std::size_t>(omp_get_max_threads()));
#pragma omp parallel
  stream.work();
  stream.rethrow();
}

}  // namespace preciquant
