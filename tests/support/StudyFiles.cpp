#include "support/StudyFiles.h"

#include "preciquant/model/Annotation.h"
#include "preciquant/table/TableWriter.h"
#include "preciquant/xml/ConsensusWriter.h"

namespace preciquant::simulation {

void writeDesign(const std::string& path, const std::vector<std::string>& factorNames,
                 const std::vector<DesignRow>& rows) {
  table::OutputFile file(path);
  table::TableWriter(file, {"Fraction_Group", "Fraction", "Spectra_Filepath", "Label", "Sample"}, factorNames)
      .rows(rows.size(), [&](std::size_t i, table::Row& out) {
        (out << rows[i].fractionGroup << rows[i].fraction << rows[i].path << rows[i].label << rows[i].sample)
            .all(rows[i].factors);
      });
  file.commit();
}

void writeLabelFreeTable(const std::string& path, const IonTable& table) {
  table::OutputFile file(path);
  table::TableWriter writer(file, {"run", "protein", "sequence", "charge", "rt_seconds", "mz", "intensity"});
  const Measurements& all = table.measurements;
  for (const Psm& psm : table.identifications.psms) {
    const std::string protein = accessionsOf(psm.peptide, table.identifications);
    for (MeasurementIndex m = table.first[psm.owner]; m < table.first[psm.owner + 1]; ++m) {
      writer.row(table.columns[all.column[m]].run, protein, table.identifications.peptides[psm.peptide].sequence,
                 table.ions[psm.owner].charge, all.rt[m], all.mz[m], all.intensity[m]);
    }
  }
  file.commit();
}

void writeConsensus(const std::string& path, const IonTable& table) {
  table::OutputFile file(path);
  const xml::Carryover nothing;
  const ProcessingRecord record{"simulate", "1", "1970-01-01T00:00:00", {}, {"Quantitation"}, {}, {}};
  Summary unused;
  xml::writeConsensusXml(file,
                         {.table = table,
                          .intensity = table.measurements.intensity,
                          .carryover = nothing,
                          .record = record,
                          .keepsInputIntensities = false},
                         unused);
  file.commit();
}

}  // namespace preciquant::simulation
