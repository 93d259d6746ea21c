#include <map>

#include "preciquant/core/identify/BestHits.h"
#include "preciquant/methods/proteoprofile/Clustering.h"

namespace preciquant::proteoprofile {
namespace {

/// Makes the PSMs say what the clustering decided.
void reconcilePsms(ClusterTable& result, const Layout& layout, const IdentificationFilter& filter) {
  IonTable& table = result.table;
  std::vector<Psm>& psms = table.identifications.psms;
  const auto isAccepted = [&](const Psm& psm) {
    return judge(psm, table.identifications, filter) == PsmVerdict::Accepted;
  };
  const auto columnOf = [&](IonIndex ion) { return table.measurements.column[table.first[ion]]; };
  std::vector<bool> supported(table.ions.size());
  for (Psm& psm : psms) {
    if (psm.owner == noIndex || !isAccepted(psm)) continue;
    if (result.peptideOfIon[psm.owner] == psm.peptide) {
      supported[psm.owner] = true;
    } else {
      psm.owner = noIndex;
    }
  }

  // The published method aims at merged entries, so a cluster may hold none of the features that its PSMs fell on.
  std::map<std::tuple<PeptideIndex, int, int>, IonIndex> wanting;
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    if (result.peptideOfIon[ion] == noIndex || supported[ion]) continue;
    wanting.emplace(
        std::tuple(result.peptideOfIon[ion], table.ions[ion].charge, layout.fractionOfColumn[columnOf(ion)]), ion);
  }
  for (Psm& psm : psms) {
    if (wanting.empty() || psm.owner != noIndex || !isAccepted(psm)) continue;
    const auto found = wanting.find({psm.peptide, psm.charge, layout.fractionOfColumn[psm.column]});
    if (found != wanting.end()) {
      psm.owner = found->second;
      supported[psm.owner] = true;
    }
  }
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    if (result.peptideOfIon[ion] == noIndex || supported[ion]) continue;
    psms.push_back({.peptide = result.peptideOfIon[ion],
                    .owner = ion,
                    .column = columnOf(ion),
                    .charge = static_cast<std::int8_t>(table.ions[ion].charge),
                    .rt = table.ions[ion].rt,
                    .mz = table.ions[ion].mz});
  }
}

}  // namespace

ClusterTable tabulate(FeatureSet features, Clustering clustering, const Layout& layout,
                      const IdentificationFilter& filter) {
  ClusterTable result;
  result.alignments = std::move(clustering.alignments);
  result.table = linkFeatures(std::move(features), clustering.clusterOfFeature, clustering.clusters.size());
  IonTable& table = result.table;

  std::vector<MeasurementIndex> next = table.first;
  result.transferQValue.resize(table.measurements.size());
  for (std::size_t f = 0; f < table.measurements.size(); ++f) {
    result.transferQValue[next[clustering.clusterOfFeature[f]]++] = clustering.transferQValue[f];
  }
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    const Cluster& cluster = clustering.clusters[ion];
    result.peptideOfIon.push_back(cluster.peptide);
    result.dropped.push_back(cluster.dropped);
    double sum = 0;
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      sum += result.alignments[table.measurements.column[m]].alignedRt(table.measurements.rt[m]);
    }
    table.ions[ion].id = cluster.id;
    table.ions[ion].rt = sum / (table.first[ion + 1] - table.first[ion]);
  }
  reconcilePsms(result, layout, filter);
  return result;
}

}  // namespace preciquant::proteoprofile
