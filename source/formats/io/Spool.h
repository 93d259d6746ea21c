#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace preciquant::io {

/// Text that is put aside. The first megabytes stay in memory, and the rest goes into a nameless temporary file.
class Spool {
 public:
  Spool();
  ~Spool();
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;

  /// Returns the text's offset.
  std::uint64_t append(std::string_view text);
  /// Safe from several threads, while nothing is appended.
  void copyTo(std::string& out, std::uint64_t offset, std::size_t length) const;

 private:
  struct File;

  std::vector<char> head_;
  std::unique_ptr<File> file_;
  std::uint64_t written_ = 0;
  std::string tail_;
};

}  // namespace preciquant::io
