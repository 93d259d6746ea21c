#include <OpenMS/KERNEL/ConsensusMap.h>
#include <OpenMS/KERNEL/FeatureMap.h>
#include <OpenMS/METADATA/PeptideIdentification.h>
#include <OpenMS/METADATA/ProteinIdentification.h>

#include "Compatibility.h"
#include "preciquant/app/openms/Conversions.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/maps/Readers.h"

namespace preciquant::openms {
namespace {

std::string metaText(const OpenMS::MetaInfoInterface& object, const std::string& key) {
  return object.metaValueExists(key) ? std::string(object.getMetaValue(key).toString()) : std::string();
}

double metaNumber(const OpenMS::MetaInfoInterface& object, const std::string& key) {
  return parseDouble(metaText(object, key)).value_or(missing);
}

int metaInteger(const OpenMS::MetaInfoInterface& object, const std::string& key, int fallback) {
  const double number = metaNumber(object, key);
  return std::abs(number) < 1e9 ? static_cast<int>(number) : fallback;
}

double knownPosition(double value) { return value == 0 ? missing : value; }

void addProteins(const std::vector<OpenMS::ProteinIdentification>& runs, Identifications& identifications) {
  for (const OpenMS::ProteinIdentification& run : runs) {
    for (const OpenMS::ProteinHit& hit : run.getHits()) {
      const ProteinIndex protein = identifications.addProtein(hit.getAccession());
      if (metaText(hit, "target_decoy") == "decoy") identifications.proteins[protein].decoy = true;
    }
    for (const auto& group :
         run.getIndistinguishableProteins().empty() ? run.getProteinGroups() : run.getIndistinguishableProteins()) {
      std::vector<ProteinIndex> members;
      for (const auto& accession : group.accessions) members.push_back(identifications.addProtein(accession));
      if (!members.empty()) identifications.statedGroups.push_back({std::move(members)});
    }
  }
}

double qValueOf(const OpenMS::PeptideIdentification& spectrum, const OpenMS::PeptideHit& hit) {
  if (isQValueName(spectrum.getScoreType())) return hit.getScore();
  std::vector<OpenMsText> keys;
  hit.getKeys(keys);
  const auto key = std::ranges::find_if(keys, [](const std::string& name) { return isQValueName(name); });
  return key == keys.end() ? missing : metaNumber(hit, *key);
}

void addPsm(const OpenMS::PeptideIdentification& spectrum, std::uint32_t owner, ColumnIndex column,
            Identifications& identifications) {
  Psm psm{.owner = owner,
          .column = column,
          .scoreType = identifications.addScoreType(spectrum.getScoreType(), spectrum.isHigherScoreBetter()),
          .rt = spectrum.getRT(),
          .mz = spectrum.getMZ()};
  const auto best = std::ranges::min_element(spectrum.getHits(), {}, [&](const OpenMS::PeptideHit& hit) {
    return spectrum.isHigherScoreBetter() ? -hit.getScore() : hit.getScore();
  });
  if (best != spectrum.getHits().end() && !best->getSequence().empty()) {
    std::vector<ProteinIndex> proteins;
    for (const auto& accession : best->extractProteinAccessionsSet())
      proteins.push_back(identifications.addProtein(accession));
    psm.peptide = identifications.addPeptide(best->getSequence().toString(), proteins);
    psm.charge = static_cast<std::int8_t>(best->getCharge());
    psm.decoy = metaText(*best, "target_decoy") == "decoy";
    psm.score = best->getScore();
    psm.qValue = qValueOf(spectrum, *best);
    psm.errorProbability = errorProbabilityOf(spectrum.getScoreType(), psm.score);
  }
  identifications.psms.push_back(psm);
}

}  // namespace

IonTable fromConsensusMap(const OpenMS::ConsensusMap& map, Summary& summary) {
  IonTable table;
  std::map<std::uint64_t, ColumnIndex> columnOfMap;
  for (const auto& [id, header] : map.getColumnHeaders()) {
    columnOfMap[id] = toIndex(table.columns.size());
    Column& column = table.columns.emplace_back(maps::describeColumn(
        header.filename, header.label, metaText(header, "channel_name"), metaInteger(header, "channel_id", -1)));
    column.fraction = metaInteger(header, "fraction", 1);
  }
  std::vector<std::string> spectraFiles;
  for (const OpenMS::ProteinIdentification& run : map.getProteinIdentifications()) {
    OpenMS::StringList files;
    run.getPrimaryMSRunPath(files);
    spectraFiles.insert(spectraFiles.end(), files.begin(), files.end());
  }
  maps::nameColumns(table.columns, 0, spectraFiles, "map", summary);
  const auto columnOf = [&](const OpenMS::PeptideIdentification& spectrum) {
    const auto found = columnOfMap.find(metaInteger(spectrum, "map_index", -1));
    return found == columnOfMap.end() ? noIndex : found->second;
  };

  addProteins(map.getProteinIdentifications(), table.identifications);
  for (const auto& spectrum : map.getUnassignedPeptideIdentifications())
    addPsm(spectrum, noIndex, columnOf(spectrum), table.identifications);
  IntensityScreen screen;
  for (const OpenMS::ConsensusFeature& feature : map) {
    for (const OpenMS::FeatureHandle& handle : feature) {
      const auto column = columnOfMap.find(handle.getMapIndex());
      if (column == columnOfMap.end())
        throw IncompatibleInput("A feature refers to map " + std::to_string(handle.getMapIndex()) +
                                ", which has no column header.");
      table.measurements.add(column->second, screen(handle.getIntensity()), knownPosition(handle.getRT()),
                             knownPosition(handle.getMZ()));
    }
    const int charge = feature.getCharge() != 0 || feature.empty() ? feature.getCharge() : feature.begin()->getCharge();
    const IonIndex ion =
        table.addIon({feature.getUniqueId(), knownPosition(feature.getRT()), knownPosition(feature.getMZ()), charge,
                      metaNumber(feature, "precursor_purity"),
                      metaText(feature, feature.metaValueExists("scan_id") ? "scan_id" : "transition")});
    for (const auto& spectrum : feature.getPeptideIdentifications())
      addPsm(spectrum, ion, columnOf(spectrum), table.identifications);
  }
  screen.report(summary);
  return table;
}

void appendFeatureMap(const OpenMS::FeatureMap& map, const std::string& name, FeatureSet& features, Summary& summary) {
  const ColumnIndex column = toIndex(features.columns.size());
  const OpenMS::StringList files =
      map.metaValueExists("spectra_data") ? map.getMetaValue("spectra_data").toStringList() : OpenMS::StringList();
  const std::string path = files.size() == 1 ? std::string(files.front()) : name;
  features.columns.push_back({runStem(path), path});

  addProteins(map.getProteinIdentifications(), features.identifications);
  for (const auto& spectrum : map.getUnassignedPeptideIdentifications())
    addPsm(spectrum, noIndex, column, features.identifications);
  IntensityScreen screen;
  Measurements& all = features.features;
  for (const OpenMS::Feature& feature : map) {
    for (const auto& spectrum : feature.getPeptideIdentifications())
      addPsm(spectrum, toIndex(all.size()), column, features.identifications);
    all.add(column, screen(feature.getIntensity()), feature.getRT(), feature.getMZ());
    all.featureId.push_back(feature.getUniqueId());
    all.charge.push_back(static_cast<std::int8_t>(feature.getCharge()));
  }
  features.first.push_back(toIndex(all.size()));
  screen.report(summary);
}

}  // namespace preciquant::openms
