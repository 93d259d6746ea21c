#pragma once

#include <boost/pending/disjoint_sets.hpp>

#include "preciquant/core/base/Buckets.h"

namespace preciquant {

/// Boost's union-find, with each set named by its smallest member, whatever the order of the unions.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : sets_(count), smallest_(indices(count)) {}

  std::uint32_t find(std::uint32_t item) { return smallest_[sets_.find_set(std::size_t{item})]; }

  void unite(std::uint32_t a, std::uint32_t b) {
    const std::uint32_t smallest = std::min(find(a), find(b));
    sets_.union_set(std::size_t{a}, std::size_t{b});
    smallest_[sets_.find_set(std::size_t{a})] = smallest;
  }

 private:
  boost::disjoint_sets_with_storage<> sets_;
  std::vector<std::uint32_t> smallest_;  ///< By Boost's representative.
};

}  // namespace preciquant
