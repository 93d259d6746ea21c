#include "preciquant/formats/maps/Carryover.h"

#include <charconv>

#include "preciquant/core/base/Error.h"

namespace preciquant::maps {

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
  const auto claim = [&](const std::uint64_t& id) {
    return elementIds_.add({reinterpret_cast<const char*>(&id), sizeof id}).isNew;
  };
  if (claim(wanted)) return wanted;
  std::uint64_t id = elementIds_.size();
  while (!claim(id)) id = id * 6364136223846793005U + 1;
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

}  // namespace preciquant::maps
