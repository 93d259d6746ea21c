#include "preciquant/formats/xml/Markup.h"

#include <cmath>

#include "preciquant/core/base/Text.h"
#include "preciquant/formats/io/InputFile.h"

namespace preciquant::xml {

void appendEscaped(std::string& out, std::string_view text) {
  std::string repaired;
  if (!io::isValidUtf8(text)) {  // A file name can hold any bytes.
    repaired = text;
    io::repairEncoding(repaired);
    text = repaired;
  }
  for (const char c : text) {
    switch (c) {
      case '&': out += "&amp;"; break;
      case '<': out += "&lt;"; break;
      case '>': out += "&gt;"; break;
      case '"': out += "&quot;"; break;
      case '\'':
      case '\t':
      case '\n':
      case '\r': out += "&#" + std::to_string(int{c}) + ";"; break;
      default:
        if (static_cast<unsigned char>(c) < ' ') {
          out += "\uFFFD";
        } else {
          out += c;
        }
    }
  }
}

std::string escaped(std::string_view text) {
  std::string out;
  appendEscaped(out, text);
  return out;
}

void appendAttribute(std::string& out, std::string_view name, std::string_view value) {
  out.append(" ").append(name).append("=\"");
  appendEscaped(out, value);
  out += '"';
}

void appendAttribute(std::string& out, std::string_view name, double value) {
  out.append(" ").append(name).append("=\"");
  appendExact(out, std::isfinite(value) ? value : 0);
  out += '"';
}

void appendUserParam(std::string& out, int depth, std::string_view name, std::string_view value,
                     std::string_view type) {
  out.append(depth, '\t') += "<UserParam";
  appendAttribute(out, "type", type);
  appendAttribute(out, "name", name);
  appendAttribute(out, "value", value);
  out += "/>\n";
}

void appendUserParam(std::string& out, int depth, std::string_view name, double value) {
  if (std::isfinite(value)) appendUserParam(out, depth, name, formatNumber(value), "float");
}

std::string floatList(std::span<const double> values) {
  std::string text = "[";
  for (const double value : values) {
    if (text.size() > 1) text += ',';
    appendNumber(text, std::isfinite(value) ? value : 0);
  }
  return text += ']';
}

std::string stringListOf(std::string_view entry) {
  std::string text = "[";
  for (const char c : entry) text += c == ',' ? std::string("\\|") : std::string(1, c);  // OpenMS's escape for a comma.
  return text += ']';
}

void appendProcessing(std::string& out, const ProcessingRecord& record) {
  out += "\t<dataProcessing";
  appendAttribute(out, "completion_time", record.time);
  out += ">\n\t\t<software";
  appendAttribute(out, "name", record.tool);
  appendAttribute(out, "version", record.version);
  out += "/>\n";
  for (const std::string& action : record.actions) out += "\t\t<processingAction name=\"" + escaped(action) + "\"/>\n";
  for (const NamedText& option : record.options) appendUserParam(out, 2, "parameter: " + option.name, option.text);
  for (const NamedText& factor : record.factors) appendUserParam(out, 2, factor.name, factor.text);
  out += "\t</dataProcessing>\n";
}

}  // namespace preciquant::xml
