#pragma once

#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace preciquant::stats {

/// Random numbers that are the same with every standard library, whose own distributions are not.
class Random {
 public:
  /// Different streams of one seed are independent, so that each parallel task can have its own.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

  double uniform(double low = 0, double high = 1);
  double normal(double mean = 0, double sd = 1);
  bool chance(double probability) { return uniform() < probability; }
  /// From 0 to count - 1.
  std::size_t below(std::size_t count);

  template <class Value>
  void shuffle(std::vector<Value>& values) {
    for (std::size_t i = values.size(); i > 1; --i) std::swap(values[i - 1], values[below(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace preciquant::stats
