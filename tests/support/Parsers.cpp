#include "support/Parsers.h"

#include <unistd.h>

#include <filesystem>
#include <map>

#include "preciquant/model/Error.h"
#include "preciquant/model/Sequence.h"
#include "preciquant/table/ClassifierFile.h"
#include "preciquant/table/CurationFile.h"
#include "preciquant/table/DesignFile.h"
#include "preciquant/table/IdCsv.h"
#include "preciquant/table/LongTable.h"
#include "preciquant/table/PanelFile.h"
#include "preciquant/table/ProteinFile.h"
#include "preciquant/table/ReferenceFile.h"
#include "preciquant/table/TransitionList.h"
#include "preciquant/xml/ConsensusWriter.h"
#include "preciquant/xml/OpenSwath.h"
#include "preciquant/xml/Readers.h"
#include "preciquant/xml/Spectra.h"
namespace preciquant::simulation {
namespace {

using Parser = void (*)(const std::string&, Summary&);

/// So small that pieces end everywhere.
constexpr std::size_t tinyPieces = 100;

template <table::Acquisition Kind>
void parseMeasurements(const std::string& path, Summary& summary) {
  const IonTable table = table::readLongTables({path}, Kind, {}, summary);
  for (const Peptide& peptide : table.identifications.peptides) withoutIsotopeLabels(peptide.sequence);
}

/// The writer reads the elements a second time, to pass them through.
void parseAndPassConsensus(const std::string& path, Summary& summary) {
  xml::Carryover carryover;
  IonTable table;
  xml::readConsensusXml(path, table, {carryover, summary, {}, tinyPieces});
  table::OutputFile uncommitted(std::filesystem::temp_directory_path() / ("preciquant-" + std::to_string(getpid())));
  xml::writeConsensusXml(uncommitted, {table, table.measurements.intensity, carryover, {}}, summary);
}

void parseFeatures(const std::string& path, Summary& summary) {
  xml::Carryover carryover;
  FeatureSet features;
  xml::readFeatureXml(path, features, {carryover, summary, {}, tinyPieces});
}

void parseIdXml(const std::string& path, Summary& summary) {
  xml::Carryover carryover;
  Identifications identifications;
  xml::readIdXml(path, identifications, {carryover, summary, {}, tinyPieces});
}

void parseIdCsv(const std::string& path, Summary& summary) {
  Identifications identifications;
  table::readIdCsv(path, identifications, summary);
}

void parsePeakGroups(const std::string& path, Summary& summary) {
  xml::readPeakGroups({path}, TransitionLibrary::pairUp("library", {{"t1", "p1", "AAK"}}), summary);
}

void parseScans(const std::string& path, Summary& summary) {
  xml::readScans(path, {[](Scan scan) { return scan; }, [](const Scan&) {}}, summary);
}

template <auto Read>
void parseWith(const std::string& path, Summary& summary) {
  Read(path, summary);
}

}  // namespace

int parseAs(std::string_view group, const std::string& path) {
  using enum table::Acquisition;
  static const std::map<std::string_view, std::vector<Parser>> groups{
      {"measurements", {parseMeasurements<LabelFree>, parseMeasurements<Isobaric>, parseMeasurements<Targeted>}},
      {"tables",
       {parseWith<table::readDesign>, parseWith<table::readProteinFile>, parseWith<table::readPanel>,
        parseWith<table::readReference>, parseWith<table::readClassifier>, parseWith<table::readCuration>,
        parseWith<table::readTransitionList>, parseIdCsv}},
      {"openms",
       {parseAndPassConsensus, parseFeatures, parseIdXml,
        [](const std::string& file, Summary&) { xml::readTraMl(file); }, parsePeakGroups}},
      {"spectra", {parseScans}}};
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
