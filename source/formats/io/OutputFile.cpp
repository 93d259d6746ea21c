#include "preciquant/formats/io/OutputFile.h"

#include <QFile>
#include <QSaveFile>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <utility>

#include "preciquant/core/base/Error.h"

namespace preciquant::io {

struct OutputFile::Sink {
  std::unique_ptr<QFileDevice> device;
  QSaveFile* atomic = nullptr;  ///< Null for a device such as /dev/null, which must not be replaced.
  z_stream zip{};
  bool zipped = false;
  bool finished = false;

  std::size_t unsynced = 0;

  /// Lets the disk work while we do, so that little is left for the final sync.
  void startWriteback([[maybe_unused]] std::size_t bytes) {
#ifdef __linux__
    constexpr std::size_t batch = std::size_t{4} << 20U;
    unsynced += bytes;
    if (atomic == nullptr || unsynced < batch) return;
    sync_file_range(device->handle(), 0, 0, SYNC_FILE_RANGE_WRITE);
    unsynced = 0;
#endif
  }

  void writeRaw(std::string_view bytes, const std::string& path) {
    errno = 0;
    if (device->write(bytes.data(), std::ssize(bytes)) == std::ssize(bytes)) return startWriteback(bytes.size());
    // Qt does not say why a write was cut short.
    throw UnwritableOutput(
        path, (errno != 0 ? std::generic_category().message(errno) : device->errorString().toStdString()) + ".");
  }

  void compress(std::string text, int flush, const std::string& path) {
    std::array<char, 1U << 16U> buffer{};
    zip.next_in = reinterpret_cast<Bytef*>(text.data());
    zip.avail_in = static_cast<uInt>(text.size());
    do {
      zip.next_out = reinterpret_cast<Bytef*>(buffer.data());
      zip.avail_out = buffer.size();
      deflate(&zip, flush);
      writeRaw({buffer.data(), buffer.size() - zip.avail_out}, path);
    } while (zip.avail_out == 0);
  }
};

OutputFile::OutputFile(std::string path) : path_(std::move(path)), sink_(std::make_unique<Sink>()) {
  std::error_code ignored;
  const auto status = std::filesystem::status(path_, ignored);
  if (std::filesystem::is_directory(status)) throw UnwritableOutput(path_, "it is a folder.");
  // With a leading colon, Qt would look among its resources.
  const QString name = QFile::decodeName((path_.starts_with(':') ? "./" + path_ : path_).c_str());
  if (std::filesystem::is_other(status)) {
    sink_->device = std::make_unique<QFile>(name);
  } else {
    auto file = std::make_unique<QSaveFile>(name);
    sink_->atomic = file.get();
    sink_->device = std::move(file);
  }
  if (!sink_->device->open(QIODevice::WriteOnly))
    throw UnwritableOutput(path_, sink_->device->errorString().toStdString() + ".");
  if (path_.ends_with(".gz")) {
    constexpr int gzipWindow = 15 + 16;
    constexpr int level = 3;        // The highest that takes zlib's fast path.
    constexpr int memoryLevel = 8;  // zlib's default.
    if (deflateInit2(&sink_->zip, level, Z_DEFLATED, gzipWindow, memoryLevel, Z_DEFAULT_STRATEGY) != Z_OK)
      throw std::bad_alloc();
    sink_->zipped = true;
  }
}

OutputFile::~OutputFile() {
  if (sink_->zipped) deflateEnd(&sink_->zip);
}

void OutputFile::write(std::string_view text) {
  if (sink_->zipped) {
    sink_->compress(std::string(text), Z_NO_FLUSH, path_);
  } else {
    sink_->writeRaw(text, path_);
  }
}

void OutputFile::finish() {
  if (std::exchange(sink_->finished, true)) return;
  if (sink_->zipped) sink_->compress({}, Z_FINISH, path_);
  if (!sink_->device->flush()) throw UnwritableOutput(path_, sink_->device->errorString().toStdString() + ".");
  // QSaveFile syncs too, but ignores a failure, which is how a network drive reports an exceeded quota.
  if (sink_->atomic != nullptr && fsync(sink_->device->handle()) != 0 && errno != EINVAL && errno != ENOTSUP) {
    throw UnwritableOutput(path_, std::generic_category().message(errno) + ".");
  }
}

void OutputFile::commit() {
  finish();
  if (sink_->atomic != nullptr && !sink_->atomic->commit()) {
    throw UnwritableOutput(path_, sink_->device->errorString().toStdString() + ".");
  }
}

std::string resolvedPath(const std::string& path) {
  std::error_code error;
  const std::filesystem::path resolved =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : resolved.string();
}

OutputSet::OutputSet(const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) inputs_.insert(resolvedPath(input));
}

OutputFile& OutputSet::add(const std::string& path) {
  const std::string resolved = resolvedPath(path);
  if (inputs_.contains(resolved)) throw UnwritableOutput(path, "it is also an input. Choose another name.");
  if (!taken_.insert(resolved).second && resolved != "/dev/null")
    throw UnwritableOutput(path, "it is given for two outputs.");
  return *files_.emplace_back(std::make_unique<OutputFile>(path));
}

void OutputSet::commit() {
  for (const auto& file : files_) file->finish();
  for (const auto& file : files_) file->commit();
}

std::vector<std::string> OutputSet::paths() const {
  std::vector<std::string> result;
  for (const auto& file : files_) result.push_back(file->path());
  return result;
}

}  // namespace preciquant::io
