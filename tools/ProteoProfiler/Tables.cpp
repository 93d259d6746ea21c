#include "Tables.h"

#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant {
namespace {

std::vector<std::string> prefixed(const std::string& prefix, std::vector<std::string> names) {
  for (std::string& name : names) name.insert(0, prefix);
  return names;
}

std::vector<std::string> joined(std::vector<std::string> a, const std::vector<std::string>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

std::string clusterName(const Ion& ion) { return "e_" + std::to_string(ion.id); }

}  // namespace

void writeClusterTable(io::OutputFile& file, const proteoprofile::ProfiledStudy& profiled) {
  const Study& study = profiled.study;
  const IonTable& table = study.table;
  std::vector<IonIndex> kept = indices(table.ions.size());
  std::erase_if(kept, [&](IonIndex ion) { return profiled.dropped[ion]; });
  const std::vector<std::string> assays = study.layout.assays.names();
  table::TableWriter(file, {"cluster", "fraction", "protein", "sequence", "charge", "mz", "rt_seconds"},
                     joined(assays, prefixed("raw_", assays)))
      .rows(kept.size(), [&](std::size_t index, table::Row& row) {
        const IonIndex ion = kept[index];
        const PeptideIndex peptide = study.annotation.peptideOfIon[ion];
        std::vector<double> values(2 * assays.size(), missing);
        for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
          const AssayIndex assay = study.layout.assayOfColumn[table.measurements.column[m]];
          values[assay] = profiled.intensity[m];
          values[assays.size() + assay] = table.measurements.intensity[m];
        }
        row << clusterName(table.ions[ion])
            << study.layout.fractionOfColumn[table.measurements.column[table.first[ion]]];
        row << (peptide == noIndex ? "" : accessionsOf(peptide, table.identifications));
        row << (peptide == noIndex ? "" : table.identifications.peptides[peptide].sequence);
        (row << table.ions[ion].charge << table.ions[ion].mz << table.ions[ion].rt).all(values);
      });
}

void writeFeatureTable(io::OutputFile& file, const proteoprofile::ProfiledStudy& profiled) {
  const IonTable& table = profiled.study.table;
  const Measurements& all = table.measurements;
  table::TableWriter(file, {"cluster", "run", "feature", "mz", "rt_seconds", "aligned_rt_seconds", "raw_intensity",
                            "intensity", "transfer_q_value"})
      .rows(all.size(), [&](std::size_t m, table::Row& row) {
        const Ion& ion = table.ions[std::ranges::upper_bound(table.first, m) - table.first.begin() - 1];
        row << clusterName(ion) << table.columns[all.column[m]].run << "f_" + std::to_string(all.featureId[m])
            << all.mz[m] << all.rt[m];
        row << profiled.alignments[all.column[m]].alignedRt(all.rt[m]) << all.intensity[m] << profiled.intensity[m]
            << double{profiled.transferQValue[m]};
      });
}

void writeProfileTable(io::OutputFile& file, const Study& study, const PeptideMatrix& peptides,
                       const std::vector<proteoprofile::ProteinProfile>& profiles, std::size_t control) {
  const std::vector<std::string>& conditions = study.conditions.names;
  table::TableWriter writer(
      file, {"protein", "level", "sequence", "weight"},
      joined(joined(prefixed("relative_", conditions), prefixed("fold_change_", conditions)), {"absent_from"}));
  std::vector<std::pair<const proteoprofile::ProteinProfile*, Eigen::Index>>
      lines;  // Peptide -1 is the protein itself.
  for (const auto& profile : profiles) {
    for (Eigen::Index peptide = -1; peptide < profile.weights.size(); ++peptide) lines.emplace_back(&profile, peptide);
  }
  writer.rows(lines.size(), [&](std::size_t index, table::Row& row) {
    const auto [profile, peptide] = lines[index];
    row << study.annotation.groups.names[profile->group];
    if (peptide < 0) {
      row << "protein"
          << "" << missing;
    } else {
      row << "peptide" << peptides.rows[profile->peptides[peptide]].sequence << profile->weights(peptide);
    }
    const Eigen::RowVectorXd shares = peptide < 0 ? profile->shares : profile->peptideShares.row(peptide);
    row.all(shares);
    for (const double share : shares) row << proteoprofile::signedFoldChange(share, shares(control));
    std::vector<std::string> absent;
    for (std::size_t c = 0; c < conditions.size(); ++c) {
      if (!(shares(c) > 0)) absent.push_back(conditions[c]);
    }
    row << join(absent, ";");
  });
}

void appendClusterParams(const proteoprofile::ProfiledStudy& profiled, IonIndex ion, std::string& out) {
  if (profiled.dropped[ion]) xml::appendUserParam(out, 3, "ProteoProfiler:curation", "dropped");
  const IonTable& table = profiled.study.table;
  std::string maps;
  std::string qValues;
  for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
    if (std::isnan(profiled.transferQValue[m])) continue;
    maps += (maps.empty() ? "[" : ",") + std::to_string(table.measurements.column[m]);
    qValues += qValues.empty() ? '[' : ',';
    appendNumber(qValues, profiled.transferQValue[m], 3);
  }
  if (maps.empty()) return;
  xml::appendUserParam(out, 3, "ProteoProfiler:transfer_maps", maps + "]", "intList");
  xml::appendUserParam(out, 3, "ProteoProfiler:transfer_q_values", qValues + "]", "floatList");
}

}  // namespace preciquant
