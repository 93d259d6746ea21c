#include "PeakIndex.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "preciquant/core/base/Types.h"
#include "preciquant/core/simd/Kernels.h"

namespace preciquant::extraction {
namespace {

std::size_t binOf(double mz) {
  constexpr double binsPerUnit = 20;
  constexpr double highest = 5000;
  return static_cast<std::size_t>(std::clamp(mz, 0.0, highest) * binsPerUnit);
}

}  // namespace

void PeakIndex::add(const Scan& peaks) {
  if (!times_.empty() && times_.size() % scansPerBlock == 0) finish();
  open_.mz.insert(open_.mz.end(), peaks.mz.begin(), peaks.mz.end());
  open_.intensity.insert(open_.intensity.end(), peaks.intensity.begin(), peaks.intensity.end());
  open_.scan.resize(open_.mz.size(), static_cast<std::uint8_t>(times_.size() % scansPerBlock));
  times_.push_back(peaks.rt);
  std::vector<float> some;
  for (std::size_t i = 0; i < peaks.intensity.size(); i += peaks.intensity.size() / 128 + 1)
    some.push_back(static_cast<float>(peaks.intensity[i]));
  std::ranges::nth_element(some, some.begin() + std::ssize(some) / 20);
  floors_.push_back(some.empty() ? 0 : some[some.size() / 20]);
}

void PeakIndex::finish() {
  const std::size_t count = toIndex(open_.mz.size());
  Block& block = blocks_.emplace_back(
      Block{{}, std::vector<float>(count), std::vector<float>(count), std::vector<std::uint8_t>(count)});
  block.starts.resize(count == 0 ? 1 : binOf(std::ranges::max(open_.mz)) + 3);
  for (const float mz : open_.mz) ++block.starts[binOf(mz) + 2];
  std::partial_sum(block.starts.begin(), block.starts.end(), block.starts.begin());
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t place = block.starts[binOf(open_.mz[i]) + 1]++;
    block.mz[place] = open_.mz[i];
    block.intensity[place] = open_.intensity[i];
    block.scan[place] = open_.scan[i];
  }
  open_.mz.clear();
  open_.intensity.clear();
  open_.scan.clear();
}

void PeakIndex::trace(double mz, double ppm, std::size_t first, std::span<float> intensities,
                      std::span<float> masses) const {
  std::ranges::fill(intensities, 0);
  const auto low = static_cast<float>(mz * (1 - 1e-6 * ppm));
  const auto high = static_cast<float>(mz * (1 + 1e-6 * ppm));
  // Falls like a Gaussian with a quarter of the tolerance as its SD.
  const auto claimOf = [centre = static_cast<float>(mz), reach = static_cast<float>(1e-6 * ppm * mz)](float itsMz,
                                                                                                      float intensity) {
    float weight = 1 - (itsMz - centre) * (itsMz - centre) / (reach * reach);
    for (int squarings = 0; squarings < 3; ++squarings) weight *= weight;
    return weight * intensity;
  };
  for (std::size_t b = first / scansPerBlock; b * scansPerBlock < first + intensities.size(); ++b) {
    const Block& block = blocks_[b];
    const auto start = [&](std::size_t bin) { return block.starts[std::min(bin, block.starts.size() - 1)]; };
    const auto take = [&](std::size_t i) {
      const std::size_t at = b * scansPerBlock + block.scan[i] - first;  // Wraps around for an earlier scan.
      if (at >= intensities.size() ||
          (intensities[at] > 0 && claimOf(block.mz[i], block.intensity[i]) <= claimOf(masses[at], intensities[at])))
        return;
      intensities[at] = block.intensity[i];
      masses[at] = block.mz[i];
    };
    // The centroids past the last bin are too heavy anyway, so whole vectors can be compared.
    for (std::size_t i = start(binOf(low)), end = start(binOf(high) + 1); i < end; i += 64) {
      const std::size_t count = std::min((end - i + 15) / 16 * 16, block.mz.size() - i);
      for (auto found = simd::areWithin({&block.mz[i], count}, low, high); found != 0; found &= found - 1)
        take(i + std::countr_zero(found));
    }
  }
}

}  // namespace preciquant::extraction
