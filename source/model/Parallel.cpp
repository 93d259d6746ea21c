#include "preciquant/model/Parallel.h"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>

namespace preciquant {
namespace {

class Pipeline {
 public:
  explicit Pipeline(const std::function<ParallelStage()>& next) : next_(next) {}

  void work() {
    while (true) {
      std::size_t ticket = 0;
      std::exception_ptr fault;
      OrderedStage finish;
      try {
        const ParallelStage process = take(ticket);
        if (!process) return;
        finish = process();
      } catch (...) {
        fault = std::current_exception();
      }
      finishInTurn(ticket, finish, fault);
    }
  }

  void rethrow() const {
    if (firstFault_) std::rethrow_exception(firstFault_);
  }

 private:
  ParallelStage take(std::size_t& ticket) {
    const std::scoped_lock lock(source_);
    if (exhausted_ || stopped_) return {};
    exhausted_ = true;  // Stays set if `next_` throws.
    ticket = issued_++;
    ParallelStage process = next_();
    exhausted_ = !process;
    return process;
  }

  void finishInTurn(std::size_t ticket, const OrderedStage& finish, const std::exception_ptr& fault) {
    std::unique_lock lock(sink_);
    turnChanged_.wait(lock, [&] { return turn_ == ticket; });
    if (!firstFault_) firstFault_ = fault;
    try {
      if (!firstFault_ && finish) finish();
    } catch (...) {
      firstFault_ = std::current_exception();
    }
    if (firstFault_) stopped_ = true;
    ++turn_;
    turnChanged_.notify_all();
  }

  const std::function<ParallelStage()>& next_;
  std::mutex source_;
  std::mutex sink_;
  std::condition_variable turnChanged_;
  bool exhausted_ = false;
  std::atomic<bool> stopped_ = false;
  std::size_t issued_ = 0;
  std::size_t turn_ = 0;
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
  Pipeline stream(next);
#pragma omp parallel
  stream.work();
  stream.rethrow();
}

}  // namespace preciquant
