#include "preciquant/model/Reserve.h"

#include <sys/mman.h>

#include <memory>

namespace preciquant {

void preferLargePages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t largePage = std::size_t{2} << 20U;
  if (std::align(largePage, largePage, memory, bytes) != nullptr)
    madvise(memory, bytes - bytes % largePage, MADV_HUGEPAGE);  // A refusal only costs time.
#endif
}

}  // namespace preciquant
