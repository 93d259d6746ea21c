#include "FigureData.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include <array>
#include <cmath>
#include <tuple>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/base/Types.h"
namespace preciquant::report {
namespace {

QJsonValue toJson(const std::string& text) { return QString::fromStdString(text); }

/// More digits than a screen can show would only enlarge the file.
QJsonValue toJson(double value) {
  return std::isfinite(value) ? QJsonValue(parseDouble(formatNumber(value, 5)).value_or(value)) : QJsonValue();
}

QJsonValue toJson(const Series& series);
QJsonValue toJson(const TableRow& row);
QJsonValue toJson(const View& view);
QJsonValue toJson(const Figure& figure);
QJsonValue toJson(const Explorer::Line& line);
QJsonValue toJson(const Explorer::Profile& profile);

template <class Value>
QJsonValue toJson(const std::vector<Value>& values) {
  QJsonArray array;
  for (const Value& value : values) array.append(toJson(value));
  return array;
}

QJsonValue toJson(const Series& series) {
  constexpr std::array styles{"points", "line", "lineWithPoints", "bars", "guide"};
  return QJsonObject{{"name", toJson(series.name)},     {"style", styles.at(static_cast<std::size_t>(series.style))},
                     {"x", toJson(series.x)},           {"y", toJson(series.y)},
                     {"labels", toJson(series.labels)}, {"shownLabels", static_cast<int>(series.shownLabels)}};
}

/// One character a value, in 64 steps between the lowest and the highest, which is finer than a figure shows.
QJsonValue toJson(const Explorer::Line& line) {
  constexpr std::string_view steps = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  double low = missing;
  double high = missing;
  for (const double value : line.values) std::tie(low, high) = std::pair(std::fmin(low, value), std::fmax(high, value));
  std::string codes;
  for (const double value : line.values)
    codes += std::isfinite(value + low + high) ? steps[high > low ? std::lround(63 * (value - low) / (high - low)) : 0]
                                               : ' ';
  return QJsonArray{toJson(line.name), toJson(low), toJson(high), toJson(codes)};
}

QJsonValue toJson(const Explorer::Profile& profile) {
  return QJsonArray{toJson(profile.protein), toJson(profile.ions)};
}

QJsonValue toJson(const Axis& axis) {
  return QJsonObject{
      {"title", toJson(axis.title)}, {"categories", toJson(axis.categories)}, {"log", axis.isLogarithmic}};
}

QJsonValue toJson(const TableRow& row) { return QJsonArray{toJson(row.cells), toJson(row.decision)}; }

QJsonValue toJson(const View& view) {
  return QJsonObject{{"name", toJson(view.name)}, {"series", toJson(view.series)}, {"rows", toJson(view.rows)}};
}

QJsonValue toJson(const Figure& figure) {
  QJsonObject object{{"title", toJson(figure.title)},
                     {"x", toJson(figure.x)},
                     {"y", toJson(figure.y)},
                     {"views", toJson(figure.views)},
                     {"rowHeader", toJson(figure.rowHeader)}};
  if (const auto& map = figure.heatMap)
    object["heatMap"] =
        QJsonObject{{"unit", toJson(map->unit)}, {"from", map->xFrom}, {"to", map->xTo}, {"rows", toJson(map->rows)}};
  return object;
}

}  // namespace

std::string figureData(const std::vector<Figure>& figures) {
  return QJsonDocument(toJson(figures).toArray()).toJson(QJsonDocument::Compact).replace("<", "\\u003c").toStdString();
}

std::string explorerData(const Explorer& explorer) {
  QJsonArray rows;
  for (const auto& [cells, profile] : explorer.rows) rows.append(QJsonArray{toJson(cells), static_cast<int>(profile)});
  const QJsonObject object{{"header", toJson(explorer.header)},     {"rows", rows},
                           {"profiles", toJson(explorer.profiles)}, {"x", toJson(explorer.x)},
                           {"samples", toJson(explorer.samples)},   {"places", toJson(explorer.places)},
                           {"levels", toJson(explorer.levels)},     {"levelOfSample", toJson(explorer.levelOfSample)}};
  return QJsonDocument(object).toJson(QJsonDocument::Compact).replace("<", "\\u003c").toStdString();
}

}  // namespace preciquant::report
