#pragma once

#include <cstddef>
#include <vector>

namespace preciquant {

/// For a program's start. Streams free and allocate their buffers all the time, and the C library would hand them back
/// to the system in between.
void keepFreedBuffers();

/// Tells the system that all of this memory is likely to be filled, which then costs far fewer page faults.
void preferLargePages(void* memory, std::size_t bytes);

/// `reserve`, for an array that may take megabytes. Room that is never filled takes no memory.
template <class Value>
void reserveLarge(std::vector<Value>& values, std::size_t count) {
  values.reserve(count);
  preferLargePages(values.data(), values.capacity() * sizeof(Value));
}

/// Has the system provide this memory now, on all threads. That takes longer than filling it.
void claimPages(void* memory, std::size_t bytes);

/// An array of zeros that may take megabytes.
template <class Value>
std::vector<Value> largeArray(std::size_t count) {
  std::vector<Value> values;
  reserveLarge(values, count);
  claimPages(values.data(), count * sizeof(Value));
  values.resize(count);
  return values;
}

}  // namespace preciquant
