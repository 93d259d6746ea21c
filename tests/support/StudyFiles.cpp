#include "support/StudyFiles.h"

#include "preciquant/core/model/Annotation.h"
#include "preciquant/formats/maps/ConsensusWriter.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::simulation {

void writeDesign(const std::string& path, const std::vector<std::string>& factorNames,
                 const std::vector<DesignRow>& rows) {
  io::OutputFile file(path);
  table::TableWriter(file, {"Fraction_Group", "Fraction", "Spectra_Filepath", "Label", "Sample"}, factorNames)
      .rows(rows.size(), [&](std::size_t i, table::Row& out) {
        (out << rows[i].fractionGroup << rows[i].fraction << rows[i].path << rows[i].label << rows[i].sample)
            .all(rows[i].factors);
      });
  file.commit();
}

void writeLabelFreeTable(const std::string& path, const IonTable& table) {
  io::OutputFile file(path);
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

void writeIsobaricTable(const std::string& path, const IonTable& table) {
  io::OutputFile file(path);
  const Measurements& all = table.measurements;
  table::TableWriter(file, {"run", "spectrum", "protein", "sequence", "charge", "channel", "intensity"})
      .rows(all.size(), [&](std::size_t m, table::Row& row) {
        const std::size_t ion = std::ranges::upper_bound(table.first, m) - table.first.begin() - 1;
        const PeptideIndex peptide = table.identifications.psms[ion].peptide;
        row << table.columns[all.column[m]].run << table.ions[ion].name << accessionsOf(peptide, table.identifications);
        row << table.identifications.peptides[peptide].sequence << table.ions[ion].charge
            << table.columns[all.column[m]].channel << all.intensity[m];
      });
  file.commit();
}

void writeTargetedTable(const std::string& path, const IonTable& table) {
  io::OutputFile file(path);
  table::TableWriter writer(file, {"ProteinName", "PeptideSequence", "PrecursorCharge", "FragmentIon", "ProductCharge",
                                   "IsotopeLabelType", "Run", "Intensity"});
  for (const Psm& psm : table.identifications.psms) {
    const std::vector<std::string_view> fragment = split(table.ions[psm.owner].name, "_");
    for (MeasurementIndex m = table.first[psm.owner]; m < table.first[psm.owner + 1]; ++m) {
      const Column& column = table.columns[table.measurements.column[m]];
      writer.row(accessionsOf(psm.peptide, table.identifications), table.identifications.peptides[psm.peptide].sequence,
                 table.ions[psm.owner].charge, fragment[0], fragment[1], column.label == 1 ? "L" : "H", column.run,
                 table.measurements.intensity[m]);
    }
  }
  file.commit();
}

void writeConsensus(const std::string& path, const IonTable& table) {
  io::OutputFile file(path);
  const maps::Carryover nothing;
  const ProcessingRecord record{"simulate", "1", "1970-01-01T00:00:00", {}, {"Quantitation"}, {}, {}};
  Summary unused;
  maps::writeConsensusXml(file,
                          {.table = table,
                           .intensity = table.measurements.intensity,
                           .carryover = nothing,
                           .record = record,
                           .keepsInputIntensities = false},
                          unused);
  file.commit();
}

void writeFeatureMap(const std::string& path, const FeatureSet& set) {
  const Identifications& identifications = set.identifications;
  std::string text = "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<featureMap version=\"1.9\" id=\"fm_" +
                     std::to_string(set.features.featureId.front()) + "\">\n";
  xml::appendUserParam(text, 1, "spectra_data", "[" + set.columns.front().path + "]", "stringList");
  text +=
      R"(	<IdentificationRun id="PI_0" date="2000-01-01T00:00:00" search_engine="simulate" search_engine_version="1">
		<SearchParameters db="" db_version="" mass_type="monoisotopic" charges="" precursor_peak_tolerance="0" peak_mass_tolerance="0"/>
		<ProteinIdentification score_type="" higher_score_better="true">
)";
  for (std::size_t p = 0; p < identifications.proteins.size(); ++p) {
    text += "\t\t\t<ProteinHit id=\"PH_" + std::to_string(p) + "\" accession=\"" +
            identifications.proteins[p].accession + "\" score=\"0\"/>\n";
  }
  text += "\t\t</ProteinIdentification>\n\t</IdentificationRun>\n\t<featureList count=\"" +
          std::to_string(set.features.size()) + "\">\n";
  auto psm = identifications.psms.begin();
  for (std::size_t f = 0; f < set.features.size(); ++f) {
    const std::string rt = formatNumber(set.features.rt[f]);
    const std::string mz = formatNumber(set.features.mz[f]);
    const std::string charge = std::to_string(set.features.charge[f]);
    text += "\t\t<feature id=\"f_" + std::to_string(set.features.featureId[f]) + "\">\n\t\t\t<position dim=\"0\">" +
            rt + "</position>\n\t\t\t<position dim=\"1\">" + mz + "</position>\n\t\t\t<intensity>" +
            formatNumber(set.features.intensity[f]) +
            "</intensity>\n\t\t\t<quality dim=\"0\">0</quality>\n\t\t\t<quality dim=\"1\">0</quality>\n"
            "\t\t\t<overallquality>1</overallquality>\n\t\t\t<charge>" +
            charge + "</charge>\n";
    if (psm != identifications.psms.end() && psm->owner == f) {
      const Peptide& peptide = identifications.peptides[(psm++)->peptide];
      text +=
          "\t\t\t<PeptideIdentification identification_run_ref=\"PI_0\" score_type=\"q-value\" "
          "higher_score_better=\"false\" MZ=\"" +
          mz + "\" RT=\"" + rt + "\">\n\t\t\t\t<PeptideHit score=\"0.001\" sequence=\"" + peptide.sequence +
          "\" charge=\"" + charge + "\" protein_refs=\"PH_" + std::to_string(peptide.proteins.front()) +
          "\"/>\n\t\t\t</PeptideIdentification>\n";
    }
    text += "\t\t</feature>\n";
  }
  io::OutputFile file(path);
  file.write(text + "\t</featureList>\n</featureMap>\n");
  file.commit();
}

}  // namespace preciquant::simulation
