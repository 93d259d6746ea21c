#include "TableFinder.h"

#include <algorithm>

#include "Parquet.h"
#include "RecordReader.h"
#include "Workbook.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::table {
namespace {

using SharedText = std::shared_ptr<const std::string>;

/// Up to the last cell that has content.
std::size_t usedWidth(const std::vector<std::string>& cells) {
  return cells.rend() -
         std::find_if(cells.rbegin(), cells.rend(), [](const std::string& cell) { return !cell.empty(); });
}

struct HeaderPlace {
  TextFormat format;
  std::size_t line = 0;
  std::size_t width = 0;
};

class HeaderSearch {
 public:
  HeaderSearch(const std::string& path, const TableKind& kind) : path_(path), kind_(kind) {}

  HeaderPlace in(const SharedText& text, std::string_view delimiters) {
    HeaderPlace best;
    for (const char delimiter : delimiters) {
      if (!text || delimiter == '\t' || text->find(delimiter) != std::string::npos)
        search({delimiter, true, kind_.comments}, text, best);
    }
    return best;
  }

  [[noreturn]] void fail(const std::string& form) const {
    if (widest_.empty()) throw EmptyInput(path_, "the file has no content.");
    throw MalformedInput(path_,
                         "expected " + kind_.description + form + ". The file starts with: " + listed(widest_) + ".");
  }

 private:
  void search(TextFormat format, const SharedText& text, HeaderPlace& best) {
    constexpr std::size_t mostTitleLines = 500;
    constexpr std::size_t mostLinesBelow = 50;
    RecordReader records(path_, format, text);
    for (int filled = 0;
         records.next() && records.line() <= (best.line > 0 ? best.line + mostLinesBelow : mostTitleLines);) {
      const std::size_t width = usedWidth(records.cells());
      if (width > 0 && ++filled <= 3 && width > widest_.size()) widest_ = records.cells();
      // A title may mention a column by name, but the header is wider.
      if (width <= best.width) continue;
      const Header header(records.cells());
      if (!kind_.isHeader(header)) continue;
      best = {format, records.line(), width};
      if (kind_.isLaterHeader && !kind_.isLaterHeader(header)) break;
    }
  }

  const std::string& path_;
  const TableKind& kind_;
  std::vector<std::string> widest_;
};

FoundTable sampleColumns(const std::string& path, const SharedText& text, const HeaderPlace& place) {
  constexpr std::size_t sampledCells = 100000;
  FoundTable table{std::make_unique<TextPieces>(path, place.format, text), place.line,
                   std::vector(place.width, DecimalMark::Unknown), std::vector<bool>(place.width)};
  std::vector<bool> hasNumber(place.width);
  RecordReader sample(path, place.format, text);
  for (std::size_t seen = 0; seen < sampledCells && sample.next(); seen += sample.cells().size() + 1) {
    for (std::size_t c = 0; sample.line() > place.line && c < std::min(place.width, sample.cells().size()); ++c) {
      const std::string& cell = sample.cells()[c];
      if (table.marks[c] != DecimalMark::Unknown || isMissingMarker(cell)) continue;
      const bool mayBeNumber = !isLetter(cell.front()) || parseDouble(cell);
      if (mayBeNumber) table.marks[c] = provenMark(cell);
      hasNumber[c] = hasNumber[c] ||
                     (mayBeNumber && (parseNumber(cell, DecimalMark::Point) || parseNumber(cell, DecimalMark::Comma)));
      table.holdsText[c] = !hasNumber[c];
    }
  }
  // A column that proves nothing follows the others, if they agree.
  const bool points = std::ranges::count(table.marks, DecimalMark::Point) > 0;
  const bool commas = std::ranges::count(table.marks, DecimalMark::Comma) > 0;
  if (points != commas)
    std::ranges::replace(table.marks, DecimalMark::Unknown, points ? DecimalMark::Point : DecimalMark::Comma);
  return table;
}

FoundTable findInWorkbook(const std::string& path, const TableKind& kind, Summary& summary) {
  HeaderSearch search(path, kind);
  FoundTable table;
  std::vector<std::string> fitting;
  for (Sheet& sheet : readWorkbook(path)) {
    const auto text = std::make_shared<const std::string>(std::move(sheet.text));
    const HeaderPlace place = search.in(text, "\t");
    if (place.width == 0) continue;
    if (fitting.empty()) table = sampleColumns(path, text, place);
    fitting.push_back(sheet.name);
  }
  if (fitting.empty()) search.fail(", on one of its sheets");
  if (fitting.size() > 1)
    summary.warn(path + " has several sheets that fit: " + listed(fitting) + ". Only the first is read.");
  return table;
}

FoundTable findInParquet(const std::string& path, const TableKind& kind) {
  const std::unique_ptr<PieceSource> pieces = openParquet(path);
  const std::unique_ptr<Piece> top = pieces->next();
  top->next();
  const Header header({top->cells.begin(), top->cells.end()});
  if (!kind.isHeader(header))
    throw MalformedInput(path, "expected " + kind.description + ". Its columns are: " + listed(header.names()) + ".");
  FoundTable table{openParquet(path), top->line, std::vector(header.size(), DecimalMark::Point), {}};
  for (const double isNumeric : top->numbers) table.holdsText.push_back(isNumeric == 0);
  return table;
}

/// The text of a file that is small enough to be searched in memory, or else null.
SharedText textIfSmall(const std::string& path) {
  constexpr std::size_t small = std::size_t{1} << 16U;
  io::InputFile file(path);
  std::string text;
  file.read(text, small);
  return text.size() >= small || file.read(text, 1) ? nullptr : std::make_shared<const std::string>(std::move(text));
}

}  // namespace

FoundTable findTable(const std::string& path, const TableKind& kind, Summary& summary) {
  const io::Container container = io::containerOf(path);
  if (container == io::Container::Zip) return findInWorkbook(path, kind, summary);
  if (container == io::Container::Parquet) return findInParquet(path, kind);
  const SharedText text = textIfSmall(path);
  HeaderSearch search(path, kind);
  const HeaderPlace place = search.in(text, "\t,;");
  if (place.width == 0) search.fail(", separated by tabs, commas or semicolons");
  return sampleColumns(path, text, place);
}

}  // namespace preciquant::table
