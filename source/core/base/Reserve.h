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

}  // namespace preciquant
