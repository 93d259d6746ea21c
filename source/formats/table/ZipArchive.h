#pragma once

#include <pugixml.hpp>

#include <memory>
#include <string>

namespace preciquant::table {

/// Reads XML parts of a zip archive, within limits of size and expansion.
class ZipArchive {
 public:
  static constexpr std::size_t mostBytes = std::size_t{512} << 20U;

  explicit ZipArchive(std::string path);
  ~ZipArchive();
  ZipArchive(const ZipArchive&) = delete;
  ZipArchive& operator=(const ZipArchive&) = delete;

  /// Empty if there is no such part. Names lose their namespace prefixes.
  pugi::xml_document parse(const std::string& part);
  /// Counts bytes that are made from the archive against its limit.
  void spend(std::size_t bytes);

 private:
  struct Handle;
  std::string path_;
  std::unique_ptr<Handle> handle_;
  std::size_t allowance_ = 0;
};

}  // namespace preciquant::table
