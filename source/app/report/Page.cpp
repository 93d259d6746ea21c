#include <QString>

#include <algorithm>

#include "Assets.h"
#include "FigureData.h"
#include "Still.h"
#include "preciquant/core/base/Text.h"
namespace preciquant::report {
namespace {

std::string asText(const std::string& text) { return QString::fromStdString(text).toHtmlEscaped().toStdString(); }

std::string element(const std::string& tag, const std::string& text) {
  return "<" + tag + ">" + asText(text) + "</" + tag + ">";
}

std::string bulletList(const Texts& items) {
  std::string html;
  for (const std::string& item : items) html += element("li", item);
  return html.empty() ? "" : "<ul>" + html + "</ul>\n";
}

std::string tableHtml(const Table& table, const std::string& heading) {
  if (table.rows.empty()) return {};
  std::string html =
      "<section>" + element(heading, table.title) + element("p", table.caption) + "<div class=\"scroll\"><table><tr>";
  for (const std::string& name : table.header) html += element("th", name);
  for (const TableRow& row : table.rows) {
    html += "</tr>\n<tr>";
    for (const std::string& text : row.cells) html += element("td", text);
  }
  return html + "</tr></table></div></section>\n";
}

std::string verdict(const Report& report, const Summary& summary) {
  Texts attention = summary.warnings();
  attention.insert(attention.end(), report.attention.begin(), report.attention.end());
  std::string headline = std::to_string(attention.size()) + " things need a look";
  if (attention.size() < 2)
    headline = attention.empty() ? "The checks found nothing that needs a look" : "One thing needs a look";
  std::string html = std::string("<section class=\"verdict ") + (attention.empty() ? "clear" : "doubtful") + "\">" +
                     element("h2", headline) + bulletList(attention);
  Texts results;
  for (const Summary::Entry& entry : summary.entries()) {
    if (entry.section != Summary::Section::Result) continue;
    std::string& line = results.emplace_back(entry.what + ": " + entry.value());
    if (isLetter(line[0]) && !isUpper(line[0]) && line[1] != '-') line[0] = static_cast<char>(line[0] - 'a' + 'A');
  }
  results.insert(results.end(), report.results.begin(), report.results.end());
  if (!results.empty()) html += element("h3", "Result") + bulletList(results);
  if (!report.unchecked.empty()) html += element("h3", "Not checked") + bulletList(report.unchecked);
  html += "</section>\n<div class=\"counts\">";
  using enum Summary::Section;
  for (const auto& [section, title] :
       {std::pair{Read, "What came in"}, {Dropped, "What was left out"}, {Changed, "What was changed"}}) {
    Table counts{title, {}};
    for (const Summary::Entry& entry : summary.entries()) {
      if (entry.section == section) counts.rows.push_back({{entry.what, entry.value()}});
    }
    if (counts.rows.empty() && section == Dropped) counts.rows.push_back({{"nothing"}});
    html += tableHtml(counts, "h3");
  }
  return html + "</div>\n";
}

/// Without scripts it is a table of the first rows.
std::string explorerFrame(const Explorer& explorer) {
  constexpr std::size_t mostRows = 30;
  Table table{"Proteins", explorer.header, {}, explorer.caption};
  for (std::size_t k = 0; k < std::min(mostRows, explorer.rows.size()); ++k)
    table.rows.push_back({explorer.rows[k].first});
  return "<div id=\"explorer\" class=\"wide\">" + tableHtml(table, "h2") + "</div>\n";
}

std::string figureFrames(const Report& report) {
  // Some viewers strip scripts but run the rest, where <noscript> would stay hidden. The script removes this note.
  std::string html =
      "<p id=\"no-scripts\">Scripts are blocked here, so the figures are stills. To explore them, download this file "
      "and open it in a browser.</p>\n<div class=\"figures\">";
  for (const Figure& figure : report.figures) {
    const bool isSquare = figure.heatMap && !figure.x.categories.empty();
    const bool isWide = !isSquare && (figure.heatMap || figure.views.size() > 1 || !figure.rowHeader.empty() ||
                                      figure.x.categories.size() > 12);
    html += (isWide ? "<figure class=\"wide\">" : "<figure>") + element("h2", figure.title) +
            element("figcaption", figure.caption) + stillImage(figure) + "</figure>\n";
    if (report.explorer && &figure == &report.figures.front()) html += explorerFrame(*report.explorer);
  }
  return html + "</div>\n";
}

std::string provenance(const Report& report, const ProcessingRecord& record) {
  Texts citations;
  for (const Citation& c : record.citations)
    citations.push_back(c.authors + (c.authors.ends_with('.') ? " " : ". ") + c.title + ". " + c.source + "." +
                        (c.doi.empty() ? "" : " doi:" + c.doi));
  citations.emplace_back(
      "Röst HL, Sachsenberg T, Aiche S, et al. OpenMS: a flexible open-source software platform for mass "
      "spectrometry data analysis. Nat Methods 2016; 13: 741-748. doi:10.1038/nmeth.3959");
  Table options{"Options", {}};
  for (const NamedText& option : record.options) options.rows.push_back({{"-" + option.name, option.text}});
  return "<section>" + element("h2", "For your methods section") +
         element("blockquote", "The data were processed with " + record.tool + " of PreciQuant " + record.version +
                                   ", which builds on OpenMS (Röst et al. 2016). " + report.methods) +
         bulletList(citations) + "</section>\n" + tableHtml(options, "h2");
}

}  // namespace

void writeReport(io::OutputFile& file, const Report& report, const ProcessingRecord& record, const Summary& summary) {
  file.write(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
)" + element("title", record.tool + " report") +
             "<style>");
  file.write(assets::style());
  file.write("</style></head>\n<body><header>" + element("h1", record.tool) +
             element("p", "PreciQuant " + record.version + " on " + record.platform + ", " + record.time + " UTC") +
             "</header>\n");
  file.write(verdict(report, summary) + figureFrames(report));
  for (const Table& table : report.tables) file.write(tableHtml(table, "h2"));
  file.write(provenance(report, record));
  file.write(R"(<script id="figure-data" type="application/json">)" + figureData(report.figures) + "</script>\n");
  if (report.explorer)
    file.write(R"(<script id="explorer-data" type="application/json">)" + explorerData(*report.explorer) +
               "</script>\n");
  for (const std::string_view script : {assets::chartLibrary(), assets::script()})
    file.write("<script>" + std::string(script) + "</script>\n");
  file.write("</body></html>\n");
}

}  // namespace preciquant::report
