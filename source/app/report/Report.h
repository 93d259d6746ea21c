#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/formats/io/OutputFile.h"
/// What a tool shows of its result. A report is plain data: one page and one script draw it for all tools.
namespace preciquant::report {

using Texts = std::vector<std::string>;

struct Series {
  enum class Style { Points, Line, LineWithPoints, Bars, Guide };

  std::string name;  ///< For the legend. May be empty.
  Style style = Style::Points;
  std::vector<double> x{};
  std::vector<double> y{};
  Texts labels{};               ///< Optional, one a point.
  std::size_t shownLabels = 0;  ///< So many of the first points have their labels beside them.

  /// A point that is not finite is left out.
  void add(double itsX, double itsY, std::string label = {});
};

struct Axis {
  std::string title;   ///< With the unit.
  Texts categories{};  ///< If given, positions are indices into these.
  bool isLogarithmic = false;
};

struct TableRow {
  Texts cells;
  /// A curation file's action, cluster, run, feature and sequence, which the reader can tick. Usually empty.
  Texts decision{};
};

struct Table {
  std::string title;
  Texts header;
  std::vector<TableRow> rows{};
  std::string caption{};
};

/// One of the things that a figure can show, such as a run or a protein.
struct View {
  std::string name;
  std::vector<Series> series{};
  std::vector<TableRow> rows{};
};

struct HeatMap {
  std::string unit;
  double xFrom = 0;
  double xTo = 1;
  std::vector<std::vector<double>> rows{};  ///< One for each category of the y axis. Colours diverge from 0.
};

struct Figure {
  std::string title;
  std::string caption;  ///< How to read it, and what was thinned.
  Axis x;
  Axis y;
  std::vector<View> views{};  ///< Several get a searchable list.
  Texts rowHeader{};          ///< For the views' rows.
  std::optional<HeatMap> heatMap{};
};

/// A table of all proteins that can be searched and sorted, with each one's values.
struct Explorer {
  struct Line {
    std::string name;
    std::vector<double> values;  ///< log2, by sample, or else by level.
  };
  struct Profile {
    Line protein;
    std::vector<Line> ions{};
  };

  Texts header;
  std::vector<std::pair<Texts, std::uint32_t>> rows{};  ///< Cells, and the profile.
  std::vector<Profile> profiles{};
  std::string caption{};
  Axis x{};
  Texts samples{};
  std::vector<double> places{};  ///< On the x axis, by sample.
  Texts levels{};
  std::vector<double> levelOfSample{};
};

struct Report {
  Texts attention;      ///< What needs a look, besides the summary's warnings.
  Texts unchecked;      ///< What could not be shown, and why.
  std::string methods;  ///< For a manuscript. The page adds the tool and its version before it.
  std::vector<Figure> figures;
  std::vector<Table> tables;
  Texts results{};  ///< For the verdict, besides the summary's.
  std::optional<Explorer> explorer{};
};

/// One HTML file that needs nothing else. Only the figures need scripts.
void writeReport(io::OutputFile& file, const Report& report, const ProcessingRecord& record, const Summary& summary);

}  // namespace preciquant::report
