#include "preciquant/core/base/Buckets.h"

#include <utility>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"

namespace preciquant {

Buckets::Buckets(std::size_t bucketCount, std::span<const std::uint32_t> keys) : first_(bucketCount + 1) {
  // Each part of the items counts all buckets, which pays only where the buckets are full.
  constexpr std::size_t mostParts = 16;
  const std::size_t count = toIndex(keys.size());
  const std::size_t parts = std::clamp<std::size_t>(count / (8 * bucketCount + (1U << 16U)), 1, mostParts);
  std::vector<std::vector<std::uint32_t>> places(parts);
  const auto visitItems = [&](const auto& visit) {
    parallelFor(parts, [&](std::size_t part) {
      places[part].resize(bucketCount);
      for (std::size_t item = count * part / parts, end = count * (part + 1) / parts; item < end; ++item) {
        if (keys[item] != noIndex) visit(item, places[part][keys[item]]++);
      }
    });
  };
  visitItems([](std::size_t /*item*/, std::uint32_t /*place*/) {});
  std::uint32_t total = 0;
  for (std::size_t bucket = 0; bucket < bucketCount; ++bucket) {
    for (std::vector<std::uint32_t>& own : places) total += std::exchange(own[bucket], total);
    first_[bucket + 1] = total;
  }
  items_ = largeArray<std::uint32_t>(total);
  visitItems([&](std::size_t item, std::uint32_t place) { items_[place] = static_cast<std::uint32_t>(item); });
}

}  // namespace preciquant
