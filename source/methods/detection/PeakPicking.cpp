#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/detection/Detection.h"

namespace preciquant::detection {
namespace {

/// A low-pass filter of the second order. It runs forwards and backwards, so peaks do not move.
class Butterworth {
 public:
  /// `cutoff` is in cycles per sample.
  explicit Butterworth(double cutoff) {
    const double k = std::tan(std::numbers::pi * cutoff);
    const double norm = 1 + std::numbers::sqrt2 * k + k * k;
    gain_ = k * k / norm;
    feedback_ = {2 * (k * k - 1) / norm, (1 - std::numbers::sqrt2 * k + k * k) / norm};
  }

  void smooth(std::span<double> values) const {
    pass(values.begin(), values.end());
    pass(values.rbegin(), values.rend());
  }

 private:
  template <class Iterator>
  void pass(Iterator value, Iterator end) const {
    std::array<double, 2> in{*value, *value};
    std::array<double, 2> out = in;
    for (; value != end; ++value) {
      const double next = gain_ * (*value + 2 * in[0] + in[1]) - feedback_[0] * out[0] - feedback_[1] * out[1];
      in = {*value, in[0]};
      *value = std::abs(next) < 1e-30 ? 0 : next;  // Decaying into subnormal numbers would be very slow.
      out = {*value, out[0]};
    }
  }

  double gain_;
  std::array<double, 2> feedback_{};
};

/// Profile points are evenly spaced, and centroids are not.
bool looksLikeProfile(const Scan& scan) {
  std::size_t even = 0;
  for (std::size_t i = 2; i < scan.mz.size(); ++i) {
    const double step = scan.mz[i] - scan.mz[i - 1];
    constexpr double widestStep = 0.15;  // Under the spacing of isotopes at charge 6.
    constexpr double unevenness = 0.1;
    if (step < widestStep && std::abs(step - (scan.mz[i - 1] - scan.mz[i - 2])) < unevenness * step) ++even;
  }
  return 2 * even > scan.mz.size();
}

/// The typical number of points across the stronger peaks, at half height.
double pointsPerPeak(const std::vector<double>& y) {
  const double tall = std::ranges::max(y) / 10;
  std::vector<double> widths;
  for (std::size_t apex = 1; apex + 1 < y.size() && widths.size() < 50; ++apex) {
    if (y[apex] <= tall || y[apex] < y[apex - 1] || y[apex] <= y[apex + 1]) continue;
    const auto reach = [&](std::ptrdiff_t step) {
      auto at = static_cast<std::ptrdiff_t>(apex);
      while (at + step >= 0 && at + step < std::ssize(y) && y[at + step] > y[apex] / 2 && y[at + step] <= y[apex])
        at += step;
      return std::abs(at - static_cast<std::ptrdiff_t>(apex));
    };
    widths.push_back(static_cast<double>(1 + reach(1) + reach(-1)));
  }
  return widths.empty() ? 3 : stats::median(widths);
}

/// Instruments leave out the empty stretches between peaks. Returns where each stretch of points starts, and the end.
std::vector<std::size_t> stretchesOf(const std::vector<double>& mz) {
  std::vector<std::size_t> starts{0};
  for (std::size_t i = 2; i < mz.size(); ++i) {
    if (mz[i] - mz[i - 1] > 3 * (mz[i - 1] - mz[i - 2])) starts.push_back(i);
  }
  starts.push_back(mz.size());
  return starts;
}

/// The top of a Gaussian through three points.
void addApex(const Scan& scan, const std::vector<double>& y, std::size_t i, double baseline, Scan& peaks) {
  const double top = y[i] - baseline;
  const double left = std::log(std::max(y[i - 1] - baseline, top / 100) / top);
  const double right = std::log(std::max(y[i + 1] - baseline, top / 100) / top);
  const double offset = left + right < 0 ? (left - right) / (2 * (left + right)) : 0;
  peaks.mz.push_back(scan.mz[i] + offset * std::min(scan.mz[i + 1] - scan.mz[i], scan.mz[i] - scan.mz[i - 1]));
  peaks.intensity.push_back(top * std::exp((right - left) * offset / 4));
}

Scan pickProfile(const Scan& scan) {
  Scan peaks{scan.rt,          Scan::Kind::Centroid, {},        {}, scan.voltage, scan.id,
             scan.precursorMz, scan.precursorCharge, scan.isEtd};
  if (scan.mz.size() < 3) return peaks;
  constexpr double highestCutoff = 0.4;  // Cycles a point. The filter is unstable at 0.5.
  const Butterworth filter(std::min(highestCutoff, 1 / pointsPerPeak(scan.intensity)));
  const std::vector<std::size_t> starts = stretchesOf(scan.mz);
  std::vector<double> y = scan.intensity;
  for (std::size_t s = 1; s < starts.size(); ++s)
    filter.smooth(std::span(y).subspan(starts[s - 1], starts[s] - starts[s - 1]));

  // Where nothing was left out, most points are baseline, and show its noise.
  double baseline = 0;
  double threshold = 0;
  constexpr std::size_t pointsPerGap = 200;
  if (pointsPerGap * starts.size() < y.size()) {
    constexpr double quartileToSd = 1.4826;
    baseline = std::max(0.0, stats::median(y));
    constexpr double noiseSds = 3.5;
    threshold = baseline + noiseSds * quartileToSd * std::max(0.0, stats::quantile(y, 0.75) - baseline);
  }
  for (std::size_t i = 1; i + 1 < y.size(); ++i) {
    // The filter rings beside a tall peak, where the raw signal is much lower than the smoothed one.
    const bool isRinging = scan.intensity[i] - baseline < 0.6 * (y[i] - baseline);
    if (y[i] > threshold && y[i] > y[i - 1] && y[i] >= y[i + 1] && !isRinging) addApex(scan, y, i, baseline, peaks);
  }
  return peaks;
}

}  // namespace

Scan pickPeaks(Scan scan, const DetectionOptions& options) {
  const Scan::Kind kind = options.scanKind == Scan::Kind::Unknown ? scan.kind : options.scanKind;
  if (kind == Scan::Kind::Profile || (kind == Scan::Kind::Unknown && looksLikeProfile(scan))) scan = pickProfile(scan);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < scan.mz.size(); ++i) {
    if (!(scan.intensity[i] > options.leastIntensity)) continue;
    scan.mz[kept] = scan.mz[i];
    scan.intensity[kept++] = scan.intensity[i];
  }
  scan.mz.resize(kept);
  scan.intensity.resize(kept);
  return scan;
}

}  // namespace preciquant::detection
