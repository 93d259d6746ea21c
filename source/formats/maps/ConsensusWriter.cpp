#include "preciquant/formats/maps/ConsensusWriter.h"

#include "ElementWriters.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {
namespace {

/// The label by which OpenMS knows a reporter channel, such as "tmt10plex_127N".
std::string reporterLabel(const std::string& channel, std::size_t kitSize) {
  return (channel < "126" ? "itraq" : "tmt") + std::to_string(kitSize) + "plex_" + channel;
}

std::vector<Carryover::Map> describeMaps(const IonTable& table) {
  std::vector<std::size_t> sizes(table.columns.size());
  for (const ColumnIndex column : table.measurements.column) ++sizes[column];
  std::map<std::string, std::vector<std::string>> channelsOfRun;
  for (const Column& column : table.columns) channelsOfRun[column.run].push_back(column.channel);

  std::vector<Carryover::Map> maps;
  for (ColumnIndex c = 0; c < table.columns.size(); ++c) {
    const Column& column = table.columns[c];
    Carryover::Map& map = maps.emplace_back(Carryover::Map{c, {}, {}});
    std::string label = column.channel.empty() ? "label-free" : column.channel;
    std::ptrdiff_t channelId = column.label - 1;
    if (reporterName(column.channel)) {
      const std::vector<std::string> kit = smallestKit(channelsOfRun[column.run]);
      label = reporterLabel(column.channel, kit.size());
      channelId = std::ranges::find(kit, channelKey(column.channel)) - kit.begin();
      xml::appendUserParam(map.children, 3, "channel_name", column.channel);
    }
    if (!column.channel.empty()) xml::appendUserParam(map.children, 3, "channel_id", std::to_string(channelId), "int");

    xml::appendAttribute(map.attributes, "label", label);
    xml::appendAttribute(map.attributes, "size", std::to_string(sizes[c]));
  }
  return maps;
}

std::string mapList(const std::vector<Column>& columns, const std::vector<Carryover::Map>& maps) {
  std::string out = "\t<mapList count=\"" + std::to_string(maps.size()) + "\">\n";
  for (std::size_t c = 0; c < maps.size(); ++c) {
    out += "\t\t<map id=\"" + std::to_string(maps[c].id) + '"';
    xml::appendAttribute(out, "name", columns[c].path);
    out += maps[c].attributes + ">\n" + maps[c].children + "\t\t</map>\n";
  }
  return out + "\t</mapList>\n";
}

std::string rootTag(const IonTable& table) {
  std::string type = table.columns.front().channel.empty() ? "label-free" : "labeled_MS1";
  if (isIsobaric(table.columns)) type = "labeled_MS2";
  return R"(<consensusXML version="1.7" id="cm_1" experiment_type=")" + type + "\">";
}

}  // namespace

void writeConsensusXml(io::OutputFile& file, const ConsensusContent& content, Summary& summary) {
  const Carryover& carryover = content.carryover;
  const auto writeSection = [&](Carryover::Section section) {
    for (const Carryover::Block& block : carryover.blocks) {
      std::string text;
      if (block.section == section) carryover.spool.copyTo(text, block.offset, block.length);
      file.write(text);
    }
  };
  const PsmWriter psms(content);
  if (const std::size_t count = psms.namesThatAreNoPeptide(); count > 0) {
    summary.warn(std::to_string(count) + " names in the sequence column are not peptides in OpenMS's notation. " +
                 file.path() + " has them as the UserParams 'label' and 'protein', not as identifications.");
  }

  file.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" +
             (carryover.rootTag.empty() ? rootTag(content.table) : carryover.rootTag) + '\n');
  writeSection(Carryover::Section::UserParams);
  writeSection(Carryover::Section::Processing);
  std::string processing;
  xml::appendProcessing(processing, content.record);
  file.write(processing);
  writeSection(Carryover::Section::IdentificationRuns);
  file.write(psms.ownRun());
  psms.writeUnassigned(file);
  writeSection(Carryover::Section::BeforeMaps);
  file.write(mapList(content.table.columns, carryover.maps.empty() ? describeMaps(content.table) : carryover.maps));
  file.write("\t<consensusElementList>");
  if (carryover.sources.empty()) {
    composeElements(file, content, psms);
  } else {
    passElementsThrough(file, content, psms);
  }
  file.write("</consensusElementList>\n");
  writeSection(Carryover::Section::AfterElements);
  file.write("</consensusXML>\n");
}

}  // namespace preciquant::maps
