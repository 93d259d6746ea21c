#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "preciquant/core/base/Types.h"

namespace preciquant {

/// The indices 0 .. count - 1.
inline std::vector<std::uint32_t> indices(std::size_t count) {
  std::vector<std::uint32_t> all(count);
  std::iota(all.begin(), all.end(), 0U);
  return all;
}

/// The indices 0 .. count - 1 in ascending order of `key(index)`. Ties keep their order.
template <class Key>
std::vector<std::uint32_t> orderBy(std::size_t count, const Key& key) {
  std::vector<std::uint32_t> order = indices(count);
  std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
  return order;
}

template <class Value>
void sortUnique(std::vector<Value>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

/// Items grouped by a small integer key, in two flat arrays. A bucket lists its items in ascending order.
class Buckets {
 public:
  Buckets() = default;

  /// An item whose key is `noIndex` is in no bucket.
  template <class Key>
  Buckets(std::size_t bucketCount, std::size_t itemCount, const Key& keyOf) : first_(bucketCount + 2, 0) {
    const std::uint32_t count = toIndex(itemCount);
    for (std::uint32_t item = 0; item < count; ++item) {
      if (const std::uint32_t key = keyOf(item); key != noIndex) ++first_[key + 2];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    items_.resize(first_.back());
    for (std::uint32_t item = 0; item < count; ++item) {
      if (const std::uint32_t key = keyOf(item); key != noIndex) items_[first_[key + 1]++] = item;
    }
    first_.pop_back();
  }

  /// Uses all threads for many items.
  Buckets(std::size_t bucketCount, std::span<const std::uint32_t> keys);

  [[nodiscard]] std::size_t size() const { return first_.size() - 1; }
  [[nodiscard]] std::span<const std::uint32_t> operator[](std::size_t bucket) const {
    return std::span(items_).subspan(first_[bucket], first_[bucket + 1] - first_[bucket]);
  }
  /// All items, bucket by bucket.
  [[nodiscard]] const std::vector<std::uint32_t>& items() const { return items_; }
  /// Where each bucket starts in `items()`, and where the last one ends.
  [[nodiscard]] const std::vector<std::uint32_t>& offsets() const { return first_; }

 private:
  std::vector<std::uint32_t> first_{0};
  std::vector<std::uint32_t> items_;
};

}  // namespace preciquant
