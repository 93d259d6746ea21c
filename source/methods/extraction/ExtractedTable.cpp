#include <algorithm>
#include <map>

#include "Extraction.h"

namespace preciquant::extraction {

ExtractedTable tabulate(std::vector<Column> columns, Identifications identifications, std::span<const Target> targets,
                        std::span<const std::uint32_t> targetOfPsm, std::span<const RunExtraction> runs) {
  std::map<std::pair<std::uint32_t, double>, std::vector<std::pair<ColumnIndex, const ExtractedPeak*>>> ions;
  for (ColumnIndex run = 0; run < runs.size(); ++run) {
    for (const ExtractedPeak& peak : runs[run].peaks) ions[{peak.target, peak.voltage}].emplace_back(run, &peak);
  }
  ExtractedTable result;
  IonTable& table = result.table;
  table.columns = std::move(columns);
  const Buckets psmsOfTarget(targets.size(), targetOfPsm);
  for (const auto& [key, peaks] : ions) {
    const Target& target = targets[key.first];
    for (const auto& [run, peak] : peaks) {
      table.measurements.add(run, peak->area, peak->rt, peak->mz);
      result.peaks.push_back(*peak);
    }
    const IonIndex ion = table.addIon({.mz = target.mz, .charge = target.charge});
    std::vector<ProteinIndex> proteins;
    for (const std::string& accession : target.proteins) proteins.push_back(identifications.addProtein(accession));
    result.peptideOfIon.push_back(identifications.addPeptide(target.sequence, proteins));
    bool hasOwnPsm = false;
    for (const std::uint32_t psm : psmsOfTarget[key.first]) {
      if (identifications.psms[psm].owner != noIndex) continue;
      identifications.psms[psm].owner = ion;
      hasOwnPsm = true;
    }
    // Another call, or another voltage's ion, has the spectra.
    if (!hasOwnPsm) {
      identifications.psms.push_back({.peptide = result.peptideOfIon.back(),
                                      .owner = ion,
                                      .column = peaks.front().first,
                                      .charge = static_cast<std::int8_t>(target.charge),
                                      .qValue = 0,
                                      .rt = peaks.front().second->rt,
                                      .mz = target.mz});
      identifications.psms.back().scoreType = identifications.addScoreType("q-value", false);
      identifications.psms.back().score = 0;
    }
  }
  table.identifications = std::move(identifications);
  table.completeIons();
  return result;
}

}  // namespace preciquant::extraction
