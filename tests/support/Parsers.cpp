#include "support/Parsers.h"

#include <unistd.h>

#include <filesystem>
#include <map>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/exports/Fasta.h"
#include "preciquant/formats/exports/IdCsv.h"
#include "preciquant/formats/exports/LongTable.h"
#include "preciquant/formats/exports/TransitionList.h"
#include "preciquant/formats/maps/ConsensusWriter.h"
#include "preciquant/formats/maps/OpenSwath.h"
#include "preciquant/formats/maps/Readers.h"
#include "preciquant/formats/matrix/ProteinFile.h"
#include "preciquant/formats/spectra/Spectra.h"
#include "preciquant/formats/stored/ClassifierFile.h"
#include "preciquant/formats/stored/CurationFile.h"
#include "preciquant/formats/stored/PanelFile.h"
#include "preciquant/formats/stored/ReferenceFile.h"
#include "preciquant/formats/stored/TargetFile.h"
#include "preciquant/formats/table/TableReader.h"
namespace preciquant::simulation {
namespace {

using Parser = void (*)(const std::string&, Summary&);

/// So small that pieces end everywhere.
constexpr std::size_t tinyPieces = 100;

template <exports::Acquisition Kind>
void parseMeasurements(const std::string& path, Summary& summary) {
  const IonTable table = exports::readLongTables({path}, Kind, {}, summary);
  for (const Peptide& peptide : table.identifications.peptides) withoutIsotopeLabels(peptide.sequence);
}

/// The writer reads the elements a second time, to pass them through.
void parseAndPassConsensus(const std::string& path, Summary& summary) {
  maps::Carryover carryover;
  IonTable table;
  maps::readConsensusXml(path, table, {carryover, summary, {}, tinyPieces});
  io::OutputFile uncommitted(std::filesystem::temp_directory_path() / ("preciquant-" + std::to_string(getpid())));
  maps::writeConsensusXml(uncommitted, {table, table.measurements.intensity, carryover, {}}, summary);
}

void parseFeatures(const std::string& path, Summary& summary) {
  maps::Carryover carryover;
  FeatureSet features;
  maps::readFeatureXml(path, features, {carryover, summary, {}, tinyPieces});
}

void parseIdXml(const std::string& path, Summary& summary) {
  maps::Carryover carryover;
  Identifications identifications;
  maps::readIdXml(path, identifications, {carryover, summary, {}, tinyPieces});
}

void parseIdCsv(const std::string& path, Summary& summary) {
  Identifications identifications;
  exports::readIdCsv(path, identifications, summary);
}

void parsePeakGroups(const std::string& path, Summary& summary) {
  maps::readPeakGroups({path}, TransitionLibrary::pairUp("library", {{"t1", "p1", "AAK"}}), summary);
}

void parseScans(const std::string& path, Summary& summary) {
  spectra::readScans(path, {[](Scan scan) { return scan; }, [](const Scan&) {}}, summary);
}

/// For workbooks and Parquet, whose cells then go where those of text do.
void parseAnyTable(const std::string& path, Summary& summary) {
  table::TableReader reader(path, {"any table", [](const table::Header& header) { return header.size() > 1; }},
                            summary);
  while (reader.next()) summary.read("characters", reader.text(0).size());
}

template <auto Read>
void parseWith(const std::string& path, Summary& summary) {
  Read(path, summary);
}

}  // namespace

int parseAs(std::string_view group, const std::string& path) {
  using enum exports::Acquisition;
  static const std::map<std::string_view, std::vector<Parser>> groups{
      {"measurements", {parseMeasurements<LabelFree>, parseMeasurements<Isobaric>, parseMeasurements<Targeted>}},
      {"tables",
       {parseWith<design::readDesign>, parseWith<matrix::readProteinFile>, parseWith<stored::readPanel>,
        parseWith<stored::readReference>, parseWith<stored::readClassifier>, parseWith<stored::readCuration>,
        parseWith<exports::readTransitionList>, parseWith<exports::readFasta>, parseWith<stored::readTargets>,
        parseWith<stored::readMembers>, parseWith<matrix::readQuantities>, parseIdCsv}},
      {"openms",
       {parseAndPassConsensus, parseFeatures, parseIdXml,
        [](const std::string& file, Summary&) { maps::readTraMl(file); }, parsePeakGroups}},
      {"spectra", {parseScans}},
      {"containers", {parseAnyTable}}};
  int accepted = 0;
  for (const Parser parse : groups.at(group)) {
    try {
      Summary summary;
      parse(path, summary);
      ++accepted;
    } catch (const Error&) {
      continue;
    }
  }
  return accepted;
}

}  // namespace preciquant::simulation
