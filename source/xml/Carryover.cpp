#include "preciquant/xml/Carryover.h"

#include <QDir>
#include <QTemporaryFile>
#include <unistd.h>

#include <charconv>

#include "preciquant/model/Error.h"
#include "preciquant/model/Reserve.h"

namespace preciquant::xml {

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

void Carryover::keep(Section section, std::string_view text) {
  if (enabled) blocks.push_back({section, spool.append(text), text.size()});
}

SourceText Carryover::keepPsm(std::string_view text) {
  constexpr std::uint64_t offsetMask = (std::uint64_t{1} << 40U) - 1;
  constexpr std::uint64_t lengthMask = (std::uint64_t{1} << 24U) - 1;
  if (!enabled) return {};
  if (text.size() > lengthMask)
    throw IncompatibleInput("One peptide identification is larger than the limit of 16 MB.");
  return {spool.append(text) & offsetMask, text.size() & lengthMask};
}

std::uint64_t Carryover::claimElementId(std::uint64_t wanted) {
  if (elementIds_.insert(wanted).second) return wanted;
  std::uint64_t id = elementIds_.size();
  while (!elementIds_.insert(id).second) id = id * 6364136223846793005U + 1;
  return id;
}

std::string Carryover::nextIdPrefix() const {
  return prefixesUsed_ == 0 ? "" : "S" + std::to_string(prefixesUsed_) + "_";
}

std::string Carryover::newIdPrefix() {
  std::string prefix = nextIdPrefix();
  ++prefixesUsed_;
  return prefix;
}

void Carryover::noteId(std::string_view id) {
  std::uint32_t number = 0;
  if (id.starts_with('S') && std::from_chars(id.data() + 1, id.data() + id.size(), number).ec == std::errc()) {
    prefixesUsed_ = std::max(prefixesUsed_, std::uint64_t{number} + 1);
  }
}

}  // namespace preciquant::xml
