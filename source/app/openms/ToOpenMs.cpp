#include <OpenMS/KERNEL/ConsensusMap.h>
#include <OpenMS/METADATA/PeptideIdentification.h>
#include <OpenMS/METADATA/ProteinIdentification.h>

#include "preciquant/app/openms/Conversions.h"
#include "preciquant/core/base/Error.h"

namespace preciquant::openms {
namespace {

constexpr const char* searchIdentifier = "PreciQuant";

double zeroIfMissing(double value) { return isMissing(value) ? 0 : value; }

OpenMS::ProteinIdentification toProteinIdentification(const Identifications& identifications) {
  OpenMS::ProteinIdentification run;
  run.setIdentifier(searchIdentifier);
  for (const Protein& protein : identifications.proteins) {
    OpenMS::ProteinHit hit;
    hit.setAccession(protein.accession);
    hit.setMetaValue("target_decoy", protein.decoy ? "decoy" : "target");
    run.insertHit(hit);
  }
  for (const StatedGroup& stated : identifications.statedGroups) {
    OpenMS::ProteinIdentification::ProteinGroup group;
    for (const ProteinIndex member : stated.members)
      group.accessions.emplace_back(identifications.proteins[member].accession);
    run.insertIndistinguishableProteins(group);
  }
  return run;
}

OpenMS::PeptideIdentification toPeptideIdentification(const Psm& psm, const Identifications& identifications) {
  OpenMS::PeptideIdentification spectrum;
  spectrum.setIdentifier(searchIdentifier);
  spectrum.setScoreType(identifications.scoreTypes[psm.scoreType].name);
  spectrum.setHigherScoreBetter(identifications.scoreTypes[psm.scoreType].higherIsBetter);
  spectrum.setRT(psm.rt);
  spectrum.setMZ(psm.mz);
  if (psm.column != noIndex) spectrum.setMetaValue("map_index", psm.column);
  if (psm.peptide == noIndex) return spectrum;

  const Peptide& peptide = identifications.peptides[psm.peptide];
  OpenMS::PeptideHit hit;
  try {
    hit.setSequence(OpenMS::AASequence::fromString(peptide.sequence));
  } catch (const OpenMS::Exception::BaseException& error) {
    throw IncompatibleInput("OpenMS does not understand the peptide " + inQuotes(peptide.sequence) + ": " +
                            error.what());
  }
  hit.setScore(zeroIfMissing(psm.score));
  hit.setCharge(int{psm.charge});
  hit.setMetaValue("target_decoy", psm.decoy ? "decoy" : "target");
  if (!isMissing(psm.qValue)) hit.setMetaValue("q-value", psm.qValue);
  for (const ProteinIndex protein : peptide.proteins) {
    OpenMS::PeptideEvidence evidence;
    evidence.setProteinAccession(identifications.proteins[protein].accession);
    hit.addPeptideEvidence(evidence);
  }
  spectrum.insertHit(hit);
  return spectrum;
}

}  // namespace

void setIntensities(OpenMS::ConsensusMap& map, std::span<const double> intensity) {
  std::size_t count = 0;
  for (const OpenMS::ConsensusFeature& feature : map) count += feature.size();
  if (count != intensity.size())
    throw IncompatibleInput("The map has another number of features than there are intensities.");
  auto next = intensity.begin();
  for (OpenMS::ConsensusFeature& feature : map) {
    double before = 0;
    double after = 0;
    for (const OpenMS::FeatureHandle& handle : feature) {
      before += handle.getIntensity();
      handle.asMutable().setIntensity(static_cast<float>(zeroIfMissing(*next++)));
      after += handle.getIntensity();
    }
    if (before > 0) feature.setIntensity(static_cast<float>(feature.getIntensity() * after / before));
  }
}

OpenMS::ConsensusMap toConsensusMap(const IonTable& table, std::span<const double> intensity) {
  OpenMS::ConsensusMap map;
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    const Column& column = table.columns[c];
    auto& header = map.getColumnHeaders()[c];
    header.filename = column.path;
    header.label = column.channel.empty() ? "label-free" : column.channel;
    if (!column.channel.empty()) header.setMetaValue("channel_name", column.channel);
    if (!column.channel.empty() && column.label > 0) header.setMetaValue("channel_id", column.label - 1);
  }
  const Measurements& all = table.measurements;
  for (IonIndex i = 0; i < table.ions.size(); ++i) {
    const Ion& ion = table.ions[i];
    OpenMS::ConsensusFeature feature;
    feature.setUniqueId(ion.id);
    feature.setRT(zeroIfMissing(ion.rt));
    feature.setMZ(zeroIfMissing(ion.mz));
    feature.setCharge(ion.charge);
    double sum = 0;
    for (MeasurementIndex m = table.first[i]; m < table.first[i + 1]; ++m) {
      const OpenMS::Peak2D peak({zeroIfMissing(all.rt[m]), zeroIfMissing(all.mz[m])},
                                static_cast<float>(zeroIfMissing(intensity[m])));
      feature.insert(all.column[m], peak, all.featureId.empty() ? m + 1 : all.featureId[m]);
      ++map.getColumnHeaders()[all.column[m]].size;
      sum += peak.getIntensity();
    }
    if (!feature.empty()) feature.setIntensity(static_cast<float>(sum / static_cast<double>(feature.size())));
    map.push_back(feature);
  }
  map.getProteinIdentifications().push_back(toProteinIdentification(table.identifications));
  for (const Psm& psm : table.identifications.psms) {
    auto& list =
        psm.owner == noIndex ? map.getUnassignedPeptideIdentifications() : map[psm.owner].getPeptideIdentifications();
    list.push_back(toPeptideIdentification(psm, table.identifications));
  }
  return map;
}

}  // namespace preciquant::openms
