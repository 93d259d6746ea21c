#include "Still.h"

#include <QString>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "Plots.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/base/Types.h"

namespace preciquant::report {
namespace {

constexpr std::array<const char*, 7> stillColours{"#0072b2", "#d55e00", "#009e73", "#e69f00",
                                                  "#cc79a7", "#56b4e9", "#333333"};

std::string pixel(double value) { return formatNumber(std::round(10 * value) / 10); }

struct Scale {
  const Axis& axis;
  double from;  ///< In pixels, as is `to`.
  double to;
  double low = missing;
  double high = missing;

  [[nodiscard]] double plain(double value) const {
    return axis.isLogarithmic ? std::log10(std::max(value, 1e-300)) : value;
  }
  [[nodiscard]] double operator()(double value) const {
    return from + (to - from) * (plain(value) - low) / (high - low);
  }

  void cover(double value) {
    std::tie(low, high) = std::pair(std::fmin(low, plain(value)), std::fmax(high, plain(value)));
  }

  void settle(double margin) {
    if (!axis.categories.empty()) {
      std::tie(low, high) = std::pair(-0.5, static_cast<double>(axis.categories.size()) - 0.5);
    } else if (high > low) {
      std::tie(low, high) = std::pair(low - margin * (high - low), high + margin * (high - low));
    } else {
      std::tie(low, high) = std::pair(isMissing(low) ? 0 : low - 1, isMissing(low) ? 1 : low + 1);
    }
  }

  [[nodiscard]] std::vector<std::pair<double, std::string>> ticks(std::size_t most) const {
    std::vector<std::pair<double, std::string>> all;
    for (const std::uint32_t k : evenSample(axis.categories.size(), most))
      all.emplace_back((*this)(k), axis.categories[k]);
    if (!axis.categories.empty()) return all;
    double step = std::pow(10, std::floor(std::log10((high - low) / 2)));
    while (high - low > 8 * step) step *= 2;
    for (int k = 0; k < 10; ++k) {
      const double tick = step * (std::ceil(low / step) + k);
      const double value = axis.isLogarithmic ? std::pow(10, tick) : tick;
      if (tick <= high) all.emplace_back((*this)(value), formatNumber(value, axis.isLogarithmic ? 2 : 6));
    }
    return all;
  }
};

std::string label(double x, double y, const std::string& text, const std::string& attributes) {
  constexpr int longest = 60;
  return "<text transform=\"translate(" + pixel(x) + " " + pixel(y) + ")" + attributes + ">" +
         QString::fromStdString(text).left(longest).toHtmlEscaped().toStdString() + "</text>";
}

std::string endOf(const std::string& name) {
  constexpr int longest = 12;
  const QString text = QString::fromStdString(name);
  return text.size() > longest ? "…" + text.right(longest - 1).toStdString() : name;
}

std::string marksOf(const Series& series, const std::string& colour, const Scale& x, const Scale& y, double barShift,
                    double barWidth) {
  using enum Series::Style;
  constexpr std::size_t mostPoints = 4000;
  std::string path;
  std::string labels;
  for (const std::uint32_t k : evenSample(series.x.size(), mostPoints)) {
    const std::string place = pixel(x(series.x[k]) + barShift) + " " + pixel(y(series.y[k]));
    if (series.style == Points || series.style == Bars) {
      path += "M" + place + (series.style == Bars ? "V" + pixel(y(0)) : "h0");
    } else {
      path += (path.empty() ? "M" : "L") + place;
    }
    if (k < std::min<std::size_t>({series.shownLabels, series.labels.size(), 5}))
      labels += label(x(series.x[k]) + 4, y(series.y[k]) - 3, endOf(series.labels[k]), "\"");
  }
  const double pointSize = series.x.size() > 400 ? 3 : 6;
  const double width = series.style == Bars ? barWidth : series.style == Points ? pointSize : 2;
  return "<path fill=\"none\" stroke=\"" + colour + "\" stroke-width=\"" + pixel(width) +
         (series.style == Points ? "\" stroke-linecap=\"round" : "") +
         (series.style == Guide ? "\" stroke-dasharray=\"5 4" : "") + "\" d=\"" + path + "\"/>" + labels;
}

std::string cellsOf(const HeatMap& map, const Scale& x, const Scale& y) {
  constexpr std::size_t most = 50;
  const std::vector<std::uint32_t> rows = evenSample(map.rows.size(), most);
  double limit = 0.1;
  for (const std::uint32_t r : rows) {
    for (const double value : map.rows[r]) limit = std::fmax(limit, std::abs(value));
  }
  std::string svg;
  const double height = (y.to - y.from) / static_cast<double>(rows.size());
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::vector<std::uint32_t> columns = evenSample(map.rows[rows[r]].size(), most);
    const double width = (x.to - x.from) / static_cast<double>(columns.size());
    for (std::size_t c = 0; c < columns.size(); ++c) {
      const double value = map.rows[rows[r]][columns[c]];
      const std::string paint =
          isMissing(value) ? "#9aa3ad"
                           : (value < 0 ? "#005ea0" : "#c85000") + ("\" opacity=\"" + pixel(std::abs(value) / limit));
      svg += "<path fill=\"" + paint + "\" d=\"M" + pixel(x.from + width * static_cast<double>(c)) + " " +
             pixel(y.from + height * static_cast<double>(r)) + "h" + pixel(width) + "v" + pixel(height) + "h" +
             pixel(-width) + "\"/>";
    }
  }
  return svg + label(x.from, 16, map.unit + ": blue is -" + cell(limit) + ", orange +" + cell(limit), "\"");
}

std::string plotOf(const std::vector<Series>& all, const Scale& x, const Scale& y) {
  const auto bars = static_cast<double>(std::ranges::count(all, Series::Style::Bars, &Series::style));
  std::string svg;
  double bar = 0;
  double legend = x.from;
  for (std::size_t s = 0; s < all.size(); ++s) {
    const Series& series = all[s];
    const std::string colour =
        series.style == Series::Style::Guide ? "#77818c" : stillColours.at(s % stillColours.size());
    const double slot = 0.85 * (x.to - x.from) /
                        static_cast<double>(std::max({series.x.size(), x.axis.categories.size(), std::size_t{2}})) /
                        bars;
    svg +=
        marksOf(series, colour, x, y, series.style == Series::Style::Bars ? slot * (bar++ - (bars - 1) / 2) : 0, slot);
    if (series.name.empty() || legend > x.to - 80) continue;
    svg += label(legend, 16, "■ " + series.name, "\" fill=\"" + colour + "\"");
    legend += 26 + 6.5 * static_cast<double>(series.name.size());
  }
  return svg;
}

}  // namespace

std::string stillImage(const Figure& figure) {
  if (figure.views.empty() && !figure.heatMap) return {};
  const double bottom = figure.x.categories.empty() ? 310 : 265;
  Scale x{figure.x, figure.y.categories.empty() ? 70.0 : 110.0, 630};
  Scale y{figure.y, figure.heatMap ? 26 : bottom, figure.heatMap ? bottom : 26};
  const std::vector<Series> none;
  const std::vector<Series>& all = figure.heatMap ? none : figure.views.front().series;
  for (const Series& series : all) {
    for (const double value : series.x) x.cover(value);
    for (const double value : series.y) y.cover(value);
    if (series.style == Series::Style::Bars && !figure.y.isLogarithmic) y.cover(0);
  }
  if (figure.heatMap) std::tie(x.low, x.high) = std::pair(figure.heatMap->xFrom, figure.heatMap->xTo);
  x.settle(figure.heatMap ? 0 : 0.04);
  y.settle(0.04);

  std::string svg = R"(<svg class="still" viewBox="0 0 640 360" font-size="12" font-family="sans-serif" role="img">)";
  svg += R"(<path fill="none" stroke="#77818c" d="M)" + pixel(x.from) + " 26V" + pixel(bottom) + "H630\"/>";
  const std::string along =
      figure.x.categories.empty() ? R"(" text-anchor="middle")" : R"x( rotate(-50)" text-anchor="end")x";
  for (const auto& [place, text] : x.ticks(24)) svg += label(place, bottom + 14, endOf(text), along);
  for (const auto& [place, text] : y.ticks(14))
    svg += label(x.from - 5, place + 4, endOf(text), R"(" text-anchor="end")");
  svg += label((x.from + x.to) / 2, 352, figure.x.title, R"(" text-anchor="middle")");
  svg += label(12, (bottom + 26) / 2, figure.y.title, R"x( rotate(-90)" text-anchor="middle")x");
  return svg + (figure.heatMap ? cellsOf(*figure.heatMap, x, y) : plotOf(all, x, y)) + "</svg>";
}

}  // namespace preciquant::report
