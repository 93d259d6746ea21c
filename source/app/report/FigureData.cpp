#include "FigureData.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include <array>
#include <cmath>

#include "preciquant/core/base/Text.h"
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

template <class Value>
QJsonValue toJson(const std::vector<Value>& values) {
  QJsonArray array;
  for (const Value& value : values) array.append(toJson(value));
  return array;
}

QJsonValue toJson(const Series& series) {
  constexpr std::array styles{"points", "line", "lineWithPoints", "bars", "guide"};
  return QJsonObject{{"name", toJson(series.name)},
                     {"style", styles.at(static_cast<std::size_t>(series.style))},
                     {"x", toJson(series.x)},
                     {"y", toJson(series.y)},
                     {"labels", toJson(series.labels)}};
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

}  // namespace preciquant::report
