#include "preciquant/formats/io/Spool.h"

#include <QDir>
#include <QTemporaryFile>
#include <unistd.h>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Reserve.h"

namespace preciquant::io {

struct Spool::File {
  QTemporaryFile temporary;

  [[noreturn]] void fail() const {
    throw UnwritableOutput("a temporary file in " + QDir::tempPath().toStdString(),
                           temporary.errorString().toStdString() + ". Set TMPDIR to a folder with enough room.");
  }
};

Spool::Spool() = default;
Spool::~Spool() = default;

std::uint64_t Spool::append(std::string_view text) {
  constexpr std::size_t mostInMemory = std::size_t{32} << 20U;
  constexpr std::size_t smallText = std::size_t{256} << 10U;
  if (!file_ && tail_.empty() && head_.size() + text.size() <= mostInMemory) {
    if (head_.size() > smallText && head_.capacity() < mostInMemory) reserveLarge(head_, mostInMemory);
    head_.insert(head_.end(), text.begin(), text.end());
    return head_.size() - text.size();
  }
  if (tail_.size() > smallText) {
    if (!file_) {
      file_ = std::make_unique<File>();
      if (!file_->temporary.open()) file_->fail();
    }
    if (file_->temporary.write(tail_.data(), std::ssize(tail_)) != std::ssize(tail_) || !file_->temporary.flush())
      file_->fail();
    written_ += tail_.size();
    tail_.clear();
  }
  tail_ += text;
  return head_.size() + written_ + tail_.size() - text.size();
}

void Spool::copyTo(std::string& out, std::uint64_t offset, std::size_t length) const {
  if (offset < head_.size()) {
    out.append(head_.data() + offset, length);
    return;
  }
  offset -= head_.size();
  if (offset >= written_) {
    out.append(tail_, offset - written_, length);
    return;
  }
  out.resize(out.size() + length);
  const ssize_t count =
      pread(file_->temporary.handle(), out.data() + out.size() - length, length, static_cast<off_t>(offset));
  if (count != static_cast<ssize_t>(length)) file_->fail();
}

}  // namespace preciquant::io
