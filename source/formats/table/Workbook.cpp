#include "Workbook.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <utility>

#include "ZipArchive.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::table {
namespace {

struct CellPlace {
  std::size_t row = 0;  ///< From 1, as is the column.
  std::size_t column = 0;
  bool operator<(const CellPlace& other) const { return std::pair(row, column) < std::pair(other.row, other.column); }
};

/// The text of a string, without its phonetic hints.
std::string richText(pugi::xml_node node) {
  std::string text = node.child_value("t");
  for (const pugi::xml_node run : node.children("r")) text += run.child_value("t");
  for (std::size_t at = text.find("_x000D_"); at != std::string::npos; at = text.find("_x000D_", at)) text.erase(at, 7);
  std::ranges::replace_if(text, isSpace, ' ');
  return std::string(trimmed(text));
}

bool isDateFormat(std::string_view code) {
  bool isLiteral = false;
  for (const char c : code) {
    if (c == '"' || c == '[' || c == ']') isLiteral = c == '"' ? !isLiteral : c == '[';
    if (!isLiteral && contains("dDyY", std::string_view(&c, 1))) return true;
  }
  return false;
}

class WorkbookReader {
 public:
  explicit WorkbookReader(const std::string& path) : path_(path), archive_(path) {}

  std::vector<Sheet> read() {
    const pugi::xml_document book = archive_.parse("xl/workbook.xml");
    if (book.child("workbook").empty())
      throw MalformedInput(
          path_,
          "this is a zip archive, but no Excel workbook. Unpack it, or save the sheet as '.xlsx' or 'CSV UTF-8'.");
    countsFrom1904_ = book.first_element_by_path("workbook/workbookPr").attribute("date1904").as_bool();
    const pugi::xml_document strings = archive_.parse("xl/sharedStrings.xml");
    for (const pugi::xml_node entry : strings.child("sst").children("si")) strings_.push_back(richText(entry));
    readStyles();

    const pugi::xml_document links = archive_.parse("xl/_rels/workbook.xml.rels");
    std::vector<Sheet> sheets;
    for (const pugi::xml_node sheet : book.first_element_by_path("workbook/sheets").children("sheet")) {
      if (contains(lowerCase(sheet.attribute("state").value()), "hidden")) continue;
      std::string part;
      for (const pugi::xml_attribute id : sheet.attributes()) {
        if (std::string_view(id.name()).ends_with(":id"))
          part = links.child("Relationships").find_child_by_attribute("Id", id.value()).attribute("Target").value();
      }
      sheetName_ = sheet.attribute("name").value();
      const pugi::xml_document content = archive_.parse(part.starts_with('/') ? part.substr(1) : "xl/" + part);
      if (content.first_child().empty()) fail("its content is missing. Save the workbook again.");
      sheets.push_back({sheetName_, textOf(cellsOf(content.child("worksheet")))});
    }
    return sheets;
  }

 private:
  using Cells = std::map<CellPlace, std::string>;
  static constexpr std::size_t bytesPerCell = 64;

  [[noreturn]] void fail(const std::string& cause) const {
    throw MalformedInput(path_, "sheet " + inQuotes(sheetName_) + ": " + cause);
  }

  void readStyles() {
    const pugi::xml_document styles = archive_.parse("xl/styles.xml");
    std::map<int, bool> isOwnDate;
    for (const pugi::xml_node format : styles.first_element_by_path("styleSheet/numFmts"))
      isOwnDate[format.attribute("numFmtId").as_int()] = isDateFormat(format.attribute("formatCode").value());
    for (const pugi::xml_node style : styles.first_element_by_path("styleSheet/cellXfs")) {
      const int format = style.attribute("numFmtId").as_int();
      isDateStyle_.push_back((format >= 14 && format <= 17) || format == 22 || isOwnDate[format]);
    }
  }

  [[nodiscard]] CellPlace placeOf(std::string_view name) const {
    constexpr double mostRows = 1 << 20;
    const std::size_t letters = name.find_first_of("0123456789");
    const double row = letters >= 1 && letters <= 3 ? parseDouble(name.substr(letters)).value_or(0) : 0;
    if (!(row >= 1 && row <= mostRows) || !std::ranges::all_of(name.substr(0, letters), isUpper))
      fail(inQuotes(name) + " is not the name of a cell.");
    CellPlace place{static_cast<std::size_t>(row)};
    for (const char letter : name.substr(0, letters)) place.column = 26 * place.column + (letter - 'A' + 1);
    return place;
  }

  [[nodiscard]] std::string dateOf(double serial) const {
    using namespace std::chrono;
    const sys_days origin = countsFrom1904_ ? year(1904) / 1 / 1 : year(1899) / 12 / 30;
    const year_month_day date(origin + days(static_cast<int>(serial)));
    const auto padded = [](unsigned number) { return (number < 10 ? "-0" : "-") + std::to_string(number); };
    return std::to_string(static_cast<int>(date.year())) + padded(static_cast<unsigned>(date.month())) +
           padded(static_cast<unsigned>(date.day()));
  }

  [[nodiscard]] std::string valueOf(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view text = cell.child_value("v");
    const std::string name = cell.attribute("r").value();
    if (type == "inlineStr") return richText(cell.child("is"));
    if (text.empty() && type != "str" && !cell.child("f").empty())
      fail("cell " + name + " has a formula with no value. Open the workbook in a spreadsheet program, and save it.");
    const std::optional<double> number = parseDouble(text);
    if (type == "s") {
      if (!number || !(*number >= 0 && *number < static_cast<double>(strings_.size())))
        fail("cell " + name + " is damaged.");
      return strings_[static_cast<std::size_t>(*number)];
    }
    if (type == "b") return text == "1" ? "TRUE" : "FALSE";
    if (!number || type == "str") return std::string(text);
    constexpr double lastDay = 2958465;
    const unsigned style = cell.attribute("s").as_uint();
    const bool isDate = style < isDateStyle_.size() && isDateStyle_[style] && *number >= 0 && *number <= lastDay;
    return isDate ? dateOf(*number) : formatNumber(*number, 15);
  }

  void put(Cells& cells, CellPlace place, std::string value) {
    if (value.empty()) return;
    archive_.spend(value.size() + bytesPerCell);
    cells[place] = std::move(value);
  }

  Cells cellsOf(pugi::xml_node sheet) {
    Cells cells;
    CellPlace place;
    for (const pugi::xml_node row : sheet.child("sheetData").children("row")) {
      place = {std::max(1U, row.attribute("r").as_uint(static_cast<unsigned>(place.row + 1))), 0};
      for (const pugi::xml_node cell : row.children("c")) {
        place =
            cell.attribute("r").empty() ? CellPlace{place.row, place.column + 1} : placeOf(cell.attribute("r").value());
        put(cells, place, valueOf(cell));
      }
    }
    for (const pugi::xml_node merged : sheet.child("mergeCells")) {
      const std::vector<std::string_view> corners = split(merged.attribute("ref").value(), ":");
      const auto first = corners.size() == 2 ? cells.find(placeOf(corners[0])) : cells.end();
      if (first == cells.end()) continue;
      // Only downwards: a cell that is merged across is a title.
      const std::size_t lastRow = placeOf(corners[1]).row;
      for (std::size_t row = first->first.row + 1; row <= lastRow; ++row)
        put(cells, {row, first->first.column}, first->second);
    }
    return cells;
  }

  std::string textOf(const Cells& cells) {
    std::size_t width = 1;
    for (const auto& [place, value] : cells) width = std::max(width, place.column);
    std::string text;
    CellPlace at{1, 1};
    for (const auto& [place, value] : cells) {
      if (place.row > at.row) {
        archive_.spend(width + place.row - at.row);
        text.append(width - at.column, '\t').append(place.row - at.row, '\n');
        at = {place.row, 1};
      }
      text.append(place.column - std::exchange(at.column, place.column), '\t') += '"';
      for (const char c : value) text.append(c == '"' ? 2 : 1, c);
      text += '"';
    }
    return text.append(width - at.column, '\t') + '\n';
  }

  const std::string& path_;
  ZipArchive archive_;
  std::string sheetName_;
  std::vector<std::string> strings_;
  std::vector<bool> isDateStyle_;
  bool countsFrom1904_ = false;
};

}  // namespace

std::vector<Sheet> readWorkbook(const std::string& path) { return WorkbookReader(path).read(); }

}  // namespace preciquant::table
