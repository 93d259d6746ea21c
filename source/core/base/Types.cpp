#include "preciquant/core/base/Types.h"

#include "preciquant/core/base/Error.h"

namespace preciquant {

std::uint32_t toIndex(std::size_t position) {
  if (position >= noIndex) throw IncompatibleInput("The study has more than 4 billion measurements. Split it.");
  return static_cast<std::uint32_t>(position);
}

Progress partOf(const Progress& whole, std::size_t part, std::size_t count) {
  if (!whole) return {};
  return [=](double share) { whole((static_cast<double>(part) + share) / static_cast<double>(count)); };
}

}  // namespace preciquant
