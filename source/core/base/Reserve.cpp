#include "preciquant/core/base/Reserve.h"

#include <sys/mman.h>

#include <memory>

#include "preciquant/core/base/Parallel.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace preciquant {
namespace {

constexpr std::size_t largePage = std::size_t{2} << 20U;

}  // namespace

void keepFreedBuffers() {
#ifdef __GLIBC__
  constexpr int megabyte = 1024 * 1024;
  mallopt(M_TRIM_THRESHOLD, 32 * megabyte);
  mallopt(M_MMAP_THRESHOLD, 4 * megabyte);
#endif
}

void preferLargePages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(largePage, largePage, memory, bytes) != nullptr)
    madvise(memory, bytes - bytes % largePage, MADV_HUGEPAGE);  // A refusal only costs time.
#endif
}

void claimPages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  if (std::align(largePage, largePage, memory, bytes) == nullptr) return;
  parallelFor(bytes / largePage, [&](std::size_t page) {
    madvise(static_cast<char*>(memory) + page * largePage, largePage, MADV_POPULATE_WRITE);
  });
#endif
}

}  // namespace preciquant
