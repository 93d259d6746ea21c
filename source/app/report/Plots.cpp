#include "preciquant/app/report/Plots.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/base/Text.h"
namespace preciquant::report {

void Series::add(double itsX, double itsY, std::string label) {
  if (!std::isfinite(itsX) || !std::isfinite(itsY)) return;
  x.push_back(itsX);
  y.push_back(itsY);
  if (label.empty()) return;
  labels.resize(x.size());
  labels.back() = std::move(label);
}

std::vector<std::uint32_t> evenSample(std::size_t count, std::size_t most) {
  std::vector<std::uint32_t> sample(std::min(count, most));
  for (std::size_t k = 1; k < sample.size(); ++k) sample[k] = toIndex(k * (count - 1) / (sample.size() - 1));
  return sample;
}

std::string thinningNote(std::size_t count, std::size_t most, const std::string& what) {
  return count <= most
             ? ""
             : " Thinned: " + std::to_string(most) + " of " + std::to_string(count) + " " + what + " are shown.";
}

Series histogram(std::string name, std::span<const double> values, double low, double high, std::size_t bins) {
  Series series{std::move(name), Series::Style::Bars};
  if (!(high > low)) return series;
  const double width = (high - low) / static_cast<double>(bins);
  for (std::size_t bin = 0; bin < bins; ++bin) series.add(low + width * (static_cast<double>(bin) + 0.5), 0);
  for (const double value : values) {
    if (!isMissing(value))
      ++series.y.at(static_cast<std::size_t>(std::clamp((value - low) / width, 0.0, static_cast<double>(bins - 1))));
  }
  return series;
}

Series cumulative(std::string name, std::vector<double> values, double scale) {
  std::erase_if(values, isMissing);
  std::ranges::sort(values);
  // The last percent would stretch the axis.
  const std::size_t shown = values.size() - values.size() / 100;
  Series series{std::move(name), Series::Style::Line};
  constexpr std::size_t mostPoints = 300;
  for (const std::uint32_t k : evenSample(shown, mostPoints))
    series.add(scale * values[k], 100.0 * (k + 1) / static_cast<double>(values.size()));
  return series;
}

Series byCategory(std::string name, Series::Style style, std::span<const double> values, double scale) {
  Series series{std::move(name), style};
  for (std::size_t k = 0; k < values.size(); ++k) series.add(static_cast<double>(k), scale * values[k]);
  return series;
}

Series sampled(std::string name, const stats::Curve& curve, double offset, std::size_t most) {
  Series series{std::move(name), Series::Style::Line};
  for (const std::uint32_t k : evenSample(curve.x.size(), most)) series.add(curve.x[k], curve.y[k] + offset);
  return series;
}

std::vector<Series> byLevel(const Levels& levels, std::span<const double> x, std::span<const double> y,
                            const Texts& labels) {
  std::vector<Series> all;
  all.reserve(levels.names.size());
  for (const std::string& name : levels.names) all.push_back({name});
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (levels.ofAssay[k] != noIndex) all[levels.ofAssay[k]].add(x[k], y[k], labels.empty() ? "" : labels[k]);
  }
  std::erase_if(all, [](const Series& series) { return series.x.empty(); });
  return all;
}

void flagAbove(double limit, std::span<const double> values, const Texts& names, const std::string& finding,
               Report& report) {
  Texts flagged;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (values[k] > limit) flagged.push_back(names[k]);
  }
  if (!flagged.empty()) report.attention.push_back(finding + ": " + listed(flagged) + ".");
}

std::string cell(double value) {
  if (isMissing(value)) return "–";
  return std::abs(value) >= 1000 && std::abs(value) < 1e6 ? formatNumber(std::round(value)) : formatNumber(value, 3);
}

}  // namespace preciquant::report
