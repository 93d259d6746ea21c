#include "ElutionPeaks.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::extraction {
namespace {

using Trace = std::vector<float>;

struct Stretch {
  std::size_t begin;
  std::size_t apex;
  std::size_t end;
};

class PeakSearch {
 public:
  PeakSearch(const PeakIndex& index, const Envelope& envelope, const TraceWindow& window)
      : index_(index), envelope_(envelope), window_(window) {
    const std::vector<double>& all = index.times();
    const double margin = 6 * window.typicalWidth;
    first_ = std::ranges::lower_bound(all, window.from - margin) - all.begin();
    times_ =
        std::span(all.begin() + static_cast<std::ptrdiff_t>(first_), std::ranges::upper_bound(all, window.to + margin));
    otherMasses_.resize(times_.size());
    traces_[envelope.top] = traceOf(envelope.top);
    masses_ = otherMasses_;
  }

  std::vector<ElutionPeak> run() {
    std::vector<ElutionPeak> peaks;
    if (countIn(traces_[envelope_.top], {0, 0, times_.size()}) < leastScans) return peaks;
    smooth();
    for (std::size_t apex = 0; apex < times_.size(); ++apex) {
      const bool isTop = smoothed_[apex] > 0 && (apex == 0 || smoothed_[apex] > smoothed_[apex - 1]) &&
                         (apex + 1 == times_.size() || smoothed_[apex] >= smoothed_[apex + 1]);
      if (!isTop || times_[apex] < window_.from || times_[apex] > window_.to) continue;
      const std::optional<std::size_t> begin = edgeOf(apex, -1);
      const std::optional<std::size_t> last = edgeOf(apex, 1);
      if (begin && last && isContinuous({*begin, apex, *last + 1})) peaks.push_back(measure({*begin, apex, *last + 1}));
    }
    return peaks;
  }

 private:
  static constexpr std::size_t leastScans = 3;

  Trace traceOf(double isotope) {
    Trace trace(times_.size());
    index_.trace(envelope_.mzOf(isotope) * (1 + 1e-6 * window_.ppmShift), window_.ppm, first_, trace, otherMasses_);
    return trace;
  }

  static std::size_t countIn(const Trace& trace, Stretch stretch) {
    return std::count_if(trace.data() + stretch.begin, trace.data() + stretch.end,
                         [](float value) { return value > 0; });
  }

  /// Stray centroids of noise may lie near one another, but seldom in consecutive scans.
  [[nodiscard]] bool isContinuous(Stretch stretch) const {
    const Trace& top = traces_[envelope_.top];
    for (std::size_t i = stretch.begin; i + leastScans <= stretch.end; ++i) {
      if (countIn(top, {i, i, std::min(i + leastScans + 1, stretch.end)}) >= leastScans) return true;
    }
    return false;
  }

  void smooth() {
    const double interval = (times_.back() - times_.front()) / static_cast<double>(times_.size() - 1);
    const auto reach = static_cast<std::size_t>(std::fmin(std::fmax(0.35 * window_.typicalWidth / interval, 1), 25));
    smoothed_.assign(times_.size(), 0);
    for (std::size_t i = 0; i < times_.size(); ++i) {
      const float value = traces_[envelope_.top][i];
      for (std::size_t j = i - std::min(i, reach); value > 0 && j <= std::min(i + reach, times_.size() - 1); ++j)
        smoothed_[j] += value * static_cast<float>(reach + 1 - (std::max(i, j) - std::min(i, j)));
    }
  }

  /// Goes down to the foot or to a valley. Nothing, if a higher top comes first: this one is then only its shoulder.
  [[nodiscard]] std::optional<std::size_t> edgeOf(std::size_t apex, std::ptrdiff_t step) const {
    constexpr float foot = 0.005F;
    constexpr float valley = 0.7F;
    std::size_t lowest = apex;
    for (std::size_t at = apex + step; at < times_.size(); at += step) {
      if (smoothed_[at] <= smoothed_[lowest]) lowest = at;
      if (smoothed_[at] <= foot * smoothed_[apex] ||
          smoothed_[lowest] < valley * std::min(smoothed_[at], smoothed_[apex]))
        break;
      if (smoothed_[at] > smoothed_[apex]) return std::nullopt;
    }
    return lowest;
  }

  /// The part that is above a share of the height.
  [[nodiscard]] Stretch coreOf(Stretch whole, float share) const {
    Stretch core{whole.apex, whole.apex, whole.apex + 1};
    while (core.begin > whole.begin && smoothed_[core.begin - 1] > share * smoothed_[whole.apex]) --core.begin;
    while (core.end < whole.end && smoothed_[core.end] > share * smoothed_[whole.apex]) ++core.end;
    return core;
  }

  [[nodiscard]] double areaOf(const Trace& trace, Stretch stretch) const {
    double area = 0;
    for (std::size_t i = stretch.begin; i < stretch.end; ++i)
      area += trace[i] * (times_[std::min(i + 1, times_.size() - 1)] - times_[i == 0 ? 0 : i - 1]) / 2;
    return area;
  }

  struct Likeness {
    double ratio;  ///< To the top isotope, by least squares.
    double cosine;
  };

  [[nodiscard]] Likeness likenessOf(const Trace& trace, Stretch stretch) const {
    double products = 0;
    double own = 0;
    double top = 0;
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      const double reference = traces_[envelope_.top][i];
      products += reference * trace[i];
      own += stats::square(trace[i]);
      top += stats::square(reference);
    }
    return products > 0 ? Likeness{products / top, products / std::sqrt(own * top)} : Likeness{0, 0};
  }

  /// The other isotopes: each that should be well above the floor must be there, at its height and with the same shape.
  double isotopeOdds(Stretch core, double height, double floor) {
    constexpr double scatter = 0.2;  // Of a log ratio.
    double odds = 0;
    for (int k = 0; k < Envelope::traced; ++k) {
      const double expected = envelope_.shares[k] / envelope_.shares[envelope_.top];
      if (k == envelope_.top) continue;
      if (traces_[k].empty()) traces_[k] = traceOf(k);
      if (expected < 0.03) continue;
      const Likeness own = likenessOf(traces_[k], core);
      const double overFloor = expected * height / floor;
      const double off = std::log(std::max(own.ratio, 1e-3) / expected);
      // Near the floor, centroids drop out.
      const double tolerance = scatter + (off < 0 ? 1.5 : 0.3) / std::max(overFloor, 0.5);
      const double misfit = 2.5 * std::log1p(stats::square(off / tolerance) / 4);
      const double gain = own.cosine > 0.5 ? 3 * stats::square(own.cosine) : 0;
      // High resolution splits the later isotopes of a peptide with sulphur, so their lack says less.
      const double mostLost = envelope_.first + k >= 2 && expected < 0.3 ? 1.5 : 6;
      odds += std::max(gain - misfit, off > 0 ? -2.0 : -std::clamp(2 * (overFloor - 1.5), 0.0, mostLost));
    }
    return odds;
  }

  /// Whether the peak is rather a later isotope of a lighter ion, or every other isotope of a higher charge.
  double mistakenOdds(Stretch core) {
    if (lighter_.empty())
      std::tie(lighter_, between_) = std::pair(traceOf(-1 - envelope_.first), traceOf(envelope_.top + 0.5));
    const double lightest = envelope_.first > 0 ? 0.3 : envelope_.shares[0] / envelope_.shares[envelope_.top];
    const Likeness lighter = likenessOf(lighter_, core);
    const Likeness between = likenessOf(between_, core);
    const double byLighter = lighter.ratio / lightest * envelope_.shares[1] / envelope_.shares[0];
    return (lighter.cosine > 0.85 && byLighter > 0.4 ? 7 : 0) + (between.cosine > 0.9 && between.ratio > 0.4 ? 5 : 0);
  }

  /// Interference only adds, so an isotope that is well above the lowest is left out. So is one that the floor cuts.
  [[nodiscard]] double cleanArea(Stretch whole, double height, double floor) const {
    constexpr double wellAbove = 1.3;
    std::array<double, Envelope::traced> estimates{};
    double lowest = INFINITY;
    for (int k = 0; k < Envelope::traced; ++k) {
      const double expected = envelope_.shares[k] / envelope_.shares[envelope_.top];
      const bool isUsable = k == envelope_.top || (expected > 0.15 && expected * height > 8 * floor &&
                                                   likenessOf(traces_[k], whole).cosine > 0.8);
      estimates[k] = isUsable ? areaOf(traces_[k], whole) / envelope_.shares[k] : INFINITY;
      lowest = std::min(lowest, estimates[k]);
    }
    stats::WeightedValue sum{0, 0};
    for (int k = 0; k < Envelope::traced; ++k) {
      if (estimates[k] <= wellAbove * lowest)
        sum = {sum.value + estimates[k] * envelope_.shares[k], sum.weight + envelope_.shares[k]};
    }
    return sum.value / sum.weight;
  }

  [[nodiscard]] double scatterOf(Stretch whole, double centre) const {
    const Trace& top = traces_[envelope_.top];
    double squares = 0;
    for (std::size_t i = whole.begin; i < whole.end; ++i)
      squares += top[i] > 0 ? stats::square(masses_[i] / centre - 1) : 0;
    return 1e6 * std::sqrt(squares / static_cast<double>(countIn(top, whole)));
  }

  ElutionPeak measure(Stretch whole) {
    const Trace& top = traces_[envelope_.top];
    const Stretch half = coreOf(whole, 0.5F);
    double height = 0;
    double total = 0;
    double mass = 0;
    double time = 0;
    const Stretch core = coreOf(whole, 0.15F);
    for (std::size_t i = core.begin; i < core.end; ++i) {
      const double weight = stats::square(top[i]);
      height = std::max<double>(height, top[i]);
      total += weight;
      mass += weight * masses_[i];
      time += weight * times_[i];
    }
    const double floor = std::max(index_.floorAt(first_ + whole.apex), 1e-6 * height);
    const double width = std::max(times_[half.end - 1] - times_[half.begin], 1e-3) +
                         (times_.back() - times_.front()) / static_cast<double>(times_.size());
    const double filled = static_cast<double>(countIn(top, half)) / static_cast<double>(half.end - half.begin);
    const double shape = std::min(2.0, std::log(static_cast<double>(countIn(top, whole)) / leastScans)) -
                         4 * (1 - filled) - std::log1p(stats::square(std::log(width / window_.typicalWidth) / 0.7));
    const double quality = shape + isotopeOdds(core, height, floor) - mistakenOdds(core);
    return {time / total,
            times_[whole.begin],
            times_[whole.end - 1],
            width,
            cleanArea(whole, height, floor),
            1e6 * (mass / total / envelope_.mzOf(envelope_.top) - 1),
            quality,
            scatterOf(whole, mass / total)};
  }

  const PeakIndex& index_;
  const Envelope& envelope_;
  const TraceWindow& window_;
  std::size_t first_ = 0;
  std::span<const double> times_;
  Trace masses_;  ///< Of the top isotope.
  Trace otherMasses_;
  std::array<Trace, Envelope::traced> traces_;
  Trace lighter_;
  Trace between_;
  Trace smoothed_;
};

}  // namespace

std::vector<ElutionPeak> findElutionPeaks(const PeakIndex& index, const Envelope& envelope, const TraceWindow& window) {
  std::vector<ElutionPeak> peaks = PeakSearch(index, envelope, window).run();
  std::erase_if(peaks, [](const ElutionPeak& peak) {
    return !(peak.area > 0) || !std::isfinite(peak.rt + peak.quality + peak.ppm);
  });
  return peaks;
}

}  // namespace preciquant::extraction
