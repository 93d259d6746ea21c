#include "preciquant/core/base/Parallel.h"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>
#include <vector>

namespace preciquant {
namespace {

/// Runs `work` on this thread and on up to `most` - 1 others, as they become free. It must not throw.
template <class Work>
void onThreads(std::size_t most, const Work& work) {
  if (most <= 1) return work();
  if (omp_in_parallel() == 0) {
#pragma omp parallel
    work();
    return;
  }
  const Work* const shared = &work;
#pragma omp taskgroup
  {
    for (std::size_t helper = 1; helper < std::min<std::size_t>(most, omp_get_num_threads()); ++helper) {
#pragma omp task firstprivate(shared)
      (*shared)();
    }
    work();
  }
}

class Pipeline {
 public:
  /// All memory is taken here, since an exception may not leave an OpenMP region.
  Pipeline(const std::function<ParallelStage()>& next, std::size_t mostPieces) : next_(next), ring_(mostPieces) {}

  /// The stages that only one thread can do come first. A thread processes the piece that it has read, while that is
  /// in its cache, unless others are waiting for one.
  void work() {
    std::unique_lock lock(mutex_);
    while (true) {
      if (!isFinishing_ && finished_ < started_ && slot(finished_).isProcessed) {
        finish(lock);
      } else if (!isReading_ && !isExhausted_ && read_ - started_ <= waiting_ && read_ - finished_ < ring_.size()) {
        read(lock);
      } else if (started_ < read_) {
        process(lock);
      } else if (isExhausted_) {
        return;
      } else {
        ++waiting_;
        changed_.wait(lock);
        --waiting_;
        continue;
      }
      changed_.notify_all();
    }
  }

  void rethrow() const {
    if (firstFault_) std::rethrow_exception(firstFault_);
  }

 private:
  using Lock = std::unique_lock<std::mutex>;
  struct Slot {
    ParallelStage process;
    OrderedStage finish;
    std::exception_ptr fault;
    bool isProcessed = false;
  };

  Slot& slot(std::size_t piece) { return ring_[piece % ring_.size()]; }

  template <class Stage>
  static void runUnlocked(Lock& lock, Slot& own, const Stage& stage) {
    lock.unlock();
    try {
      stage();
    } catch (...) {
      own.fault = std::current_exception();
    }
    lock.lock();
  }

  void read(Lock& lock) {
    Slot& own = slot(read_);
    isReading_ = true;
    runUnlocked(lock, own, [&] { own.process = next_(); });
    isReading_ = false;
    isExhausted_ |= !own.process;
    ++read_;
  }

  void process(Lock& lock) {
    Slot& own = slot(started_++);
    runUnlocked(lock, own, [&] {
      if (own.process) own.finish = std::exchange(own.process, {})();
    });
    own.isProcessed = true;
  }

  void finish(Lock& lock) {
    Slot& own = slot(finished_);
    isFinishing_ = true;
    runUnlocked(lock, own, [&] {
      if (own.finish && !firstFault_) std::exchange(own.finish, {})();
    });
    isFinishing_ = false;
    if (!firstFault_) firstFault_ = own.fault;
    if (firstFault_) isExhausted_ = true;
    own = {};
    ++finished_;
  }

  const std::function<ParallelStage()>& next_;

  std::vector<Slot> ring_;
  std::mutex mutex_;
  std::condition_variable changed_;
  // How many pieces have come so far.
  std::size_t read_ = 0;
  std::size_t started_ = 0;
  std::size_t finished_ = 0;
  std::size_t waiting_ = 0;  ///< Threads.
  bool isReading_ = false;
  bool isFinishing_ = false;
  bool isExhausted_ = false;
  std::exception_ptr firstFault_;
};

}  // namespace

void setThreadCount(int count) { omp_set_num_threads(count > 0 ? count : omp_get_num_procs()); }

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body, const Progress& progress) {
  std::mutex mutex;
  std::exception_ptr fault;
  std::atomic<std::size_t> faultIndex = count;
  std::size_t done = 0;
  std::atomic<std::size_t> next = 0;
  onThreads(count, [&] {
    for (std::size_t i = next++; i < faultIndex; i = next++) {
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
  });
  if (fault) std::rethrow_exception(fault);
}

void parallelBlocks(std::size_t count, std::size_t blockSize,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  parallelFor((count + blockSize - 1) / blockSize,
              [&](std::size_t block) { body(block * blockSize, std::min(count, (block + 1) * blockSize)); });
}

void sideBySide(std::initializer_list<std::function<void()>> steps) {
  parallelFor(steps.size(), [&](std::size_t step) { steps.begin()[step](); });
}

void sideBySide(Summary& summary, std::initializer_list<std::function<void(Summary&)>> steps) {
  std::vector<Summary> parts(steps.size());
  std::vector<std::exception_ptr> faults(steps.size());
  parallelFor(steps.size(), [&](std::size_t step) {
    try {
      steps.begin()[step](parts[step]);
    } catch (...) {
      faults[step] = std::current_exception();
    }
  });
  // The warnings before a fault may explain it.
  for (std::size_t step = 0; step < steps.size(); ++step) {
    summary.merge(parts[step]);
    if (faults[step]) std::rethrow_exception(faults[step]);
  }
}

void pipeline(const std::function<ParallelStage()>& next, std::size_t mostPieces) {
  const auto threads = static_cast<std::size_t>(omp_get_max_threads());
  Pipeline stream(next, std::min(mostPieces, 2 * threads + 8));
  onThreads(threads, [&] { stream.work(); });
  stream.rethrow();
}

}  // namespace preciquant
