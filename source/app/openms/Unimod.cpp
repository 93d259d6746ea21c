#include "preciquant/app/openms/Unimod.h"

#include <OpenMS/SYSTEM/File.h>
#include <pugixml.hpp>

#include "preciquant/core/base/Error.h"

namespace preciquant::openms {
namespace {

/// OpenMS's own ModificationsDB takes far longer to load than a whole study takes to process.
TextMap<mztab::UnimodEntry> loadUnimod() {
  const std::string path = OpenMS::File::getOpenMSDataPath() + "/CHEMISTRY/unimod.xml";
  pugi::xml_document document;
  if (const auto result = document.load_file(path.c_str()); !result) throw UnreadableInput(path, result.description());
  TextMap<mztab::UnimodEntry> entries;
  for (const char* nameAttribute : {"title", "full_name"}) {
    for (const pugi::xml_node mod : document.document_element().child("umod:modifications").children("umod:mod")) {
      const mztab::UnimodEntry entry{mod.attribute("record_id").as_int(), mod.attribute("title").value()};
      entries.emplace(lowerCase(mod.attribute(nameAttribute).value()), entry);
      entries.emplace("unimod:" + std::to_string(entry.accession), entry);
    }
  }
  return entries;
}

}  // namespace

mztab::UnimodLookup unimodLookup() {
  return [](std::string_view name) -> std::optional<mztab::UnimodEntry> {
    static const TextMap<mztab::UnimodEntry> entries = loadUnimod();
    auto found = entries.find(lowerCase(name));
    if (found == entries.end()) found = entries.find(lowerCase(name.substr(0, name.rfind(" ("))));  // "Oxidation (M)"
    return found == entries.end() ? std::nullopt : std::optional(found->second);
  };
}

}  // namespace preciquant::openms
