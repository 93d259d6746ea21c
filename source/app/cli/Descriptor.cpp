#include "Descriptor.h"

#include "preciquant/formats/io/InputFile.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::cli {

void writeDescriptor(const ToolInfo& info, const std::string& iniPath, const std::string& folder) {
  std::string ini;
  io::InputFile iniFile(iniPath);
  while (iniFile.read(ini, 1U << 16U)) {
  }

  std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<tool ctdVersion=\"1.7\"";
  xml::appendAttribute(text, "version", version());
  xml::appendAttribute(text, "name", info.name);
  xml::appendAttribute(text, "category", info.category);
  const std::string description = xml::escaped(info.description);
  text += ">\n<description>" + description + "</description>\n<manual>" + description + "</manual>\n<citations>\n";
  for (const Citation& citation : info.citations) {
    if (!citation.doi.empty()) text += "  <citation doi=\"" + xml::escaped(citation.doi) + "\" url=\"\"/>\n";
  }
  text += "  <citation doi=\"10.1038/nmeth.3959\" url=\"\"/>\n</citations>\n";
  text += ini.substr(ini.find("<PARAMETERS")) + "</tool>\n";

  io::OutputFile file((folder.empty() ? "." : folder) + "/" + info.name + ".ctd");
  file.write(text);
  file.commit();
}

}  // namespace preciquant::cli
