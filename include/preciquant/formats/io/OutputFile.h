#pragma once

#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace preciquant::io {

/// A file that appears under its name only once it is complete. A name that ends in ".gz" is compressed.
class OutputFile {
 public:
  /// Throws UnwritableOutput at once if the file could not be written later.
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view text);
  /// Gets every byte onto the disk, so that a full disk shows before any file is replaced.
  void finish();
  /// Puts the file in place. Without this, an earlier file of the name stays as it was.
  void commit();

  [[nodiscard]] const std::string& path() const { return path_; }

  char delimiter = '\t';  ///< For a table.

 private:
  struct Sink;

  std::string path_;
  std::unique_ptr<Sink> sink_;
};

/// The outputs of one run of a tool: none is put in place until all are complete.
class OutputSet {
 public:
  explicit OutputSet(const std::vector<std::string>& inputs = {});

  /// Throws UnwritableOutput if the path is also an input or another output.
  OutputFile& add(const std::string& path);
  void setDelimiter(char delimiter) {
    for (const auto& file : files_) file->delimiter = delimiter;
  }

  void commit();

  [[nodiscard]] std::vector<std::string> paths() const;

 private:
  std::set<std::string> inputs_;
  std::set<std::string> taken_;
  std::vector<std::unique_ptr<OutputFile>> files_;
};

/// The absolute path, with links followed. The file need not exist.
std::string resolvedPath(const std::string& path);

}  // namespace preciquant::io
