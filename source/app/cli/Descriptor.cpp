#include "Descriptor.h"

#include "preciquant/core/base/Text.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::cli {
namespace {

/// What TOPPBase adds to every tool.
std::vector<Option> commonOptions() {
  using enum Option::Kind;
  std::vector<Option> options{{Text, "log", "A file to which the messages are added", std::string()},
                              {Integer, "debug", "How much OpenMS says of its own work", 0},
                              {Integer, "threads", "How many threads the tool may use", 1},
                              {Flag, "no_progress", "Show no progress", false},
                              {Flag, "force", "Has no effect on this tool", false},
                              {Flag, "test", "Write a fixed date into the outputs", false}};
  for (Option& option : options) option.isAdvanced = option.name != "threads";
  return options;
}

std::string_view typeOf(const Option& option) {
  if (option.isInput()) return "input-file";
  if (option.isOutput()) return "output-file";
  if (option.kind == Option::Kind::Integer) return "int";
  if (option.kind == Option::Kind::Real) return "double";
  return option.kind == Option::Kind::Flag ? "bool" : "string";
}

void appendItem(std::string& text, const Option& option) {
  const bool isList = std::holds_alternative<std::vector<std::string>>(option.value);
  text += isList ? "      <ITEMLIST" : "      <ITEM";
  xml::appendAttribute(text, "name", option.name);
  if (!isList) xml::appendAttribute(text, "value", join(option.texts(), ""));
  xml::appendAttribute(text, "type", typeOf(option));
  xml::appendAttribute(text, "description", option.description);
  xml::appendAttribute(text, "required", option.isRequired ? "true" : "false");
  xml::appendAttribute(text, "advanced", option.isAdvanced ? "true" : "false");
  if (option.isInput() || option.isOutput()) {
    xml::appendAttribute(text, "supported_formats", "*." + join(option.allowed, ",*."));
  } else if (!option.allowed.empty()) {
    xml::appendAttribute(text, "restrictions", join(option.allowed, ","));
  }
  text += isList ? ">\n" : " />\n";
  if (!isList) return;
  for (const std::string& entry : option.texts()) text += "        <LISTITEM value=\"" + xml::escaped(entry) + "\"/>\n";
  text += "      </ITEMLIST>\n";
}

}  // namespace

void writeDescriptor(const ToolInfo& info, const std::vector<Option>& options, const std::string& folder) {
  std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<tool ctdVersion=\"1.7\"";
  xml::appendAttribute(text, "version", version());
  xml::appendAttribute(text, "name", info.name);
  xml::appendAttribute(text, "category", info.category);
  const std::string description = xml::escaped(info.description);
  text += ">\n<description>" + description + "</description>\n<manual>" + description + "</manual>\n<citations>\n";
  for (const Citation& citation : info.citations) {
    if (!citation.doi.empty()) text += "  <citation doi=\"" + xml::escaped(citation.doi) + "\" url=\"\"/>\n";
  }
  text += "  <citation doi=\"10.1038/nmeth.3959\" url=\"\"/>\n</citations>\n<PARAMETERS version=\"1.7.0\">\n";
  text += "  <NODE name=\"" + info.name + "\" description=\"" + description + "\">\n";
  text += R"(    <ITEM name="version" value=")" + version() +
          R"(" type="string" description="Of the tool" required="false" advanced="true" />)";
  text += "\n    <NODE name=\"1\" description=\"Options\">\n";
  for (const Option& option : options) appendItem(text, option);
  for (const Option& option : commonOptions()) appendItem(text, option);
  text += "    </NODE>\n  </NODE>\n</PARAMETERS>\n</tool>\n";

  io::OutputFile file((folder.empty() ? "." : folder) + "/" + info.name + ".ctd");
  file.write(text);
  file.commit();
}

}  // namespace preciquant::cli
