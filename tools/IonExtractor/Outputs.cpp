#include "Outputs.h"

#include <algorithm>

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant {

void writePeakTable(io::OutputFile& file, const Study& study, std::span<const extraction::ExtractedPeak> peaks) {
  const IonTable& table = study.table;
  table::TableWriter(file, {"run", "protein", "sequence", "charge", "rt_seconds", "mz", "intensity",
                            "compensation_voltage", "rt_start", "rt_end", "transfer_q_value"})
      .rows(peaks.size(), [&](std::size_t m, table::Row& row) {
        const auto ion = std::ranges::upper_bound(table.first, m) - table.first.begin() - 1;
        const PeptideIndex peptide = study.annotation.peptideOfIon[ion];
        const extraction::ExtractedPeak& peak = peaks[m];
        row << table.columns[table.measurements.column[m]].run << accessionsOf(peptide, table.identifications)
            << table.identifications.peptides[peptide].sequence << table.ions[ion].charge << peak.rt << peak.mz
            << peak.area << (peak.voltage == 0 ? missing : peak.voltage) << peak.from << peak.to << peak.qValue;
      });
}

void appendPeakParams(const IonTable& table, std::span<const extraction::ExtractedPeak> peaks, IonIndex ion,
                      std::string& out) {
  if (const double voltage = peaks[table.first[ion]].voltage; voltage != 0)
    xml::appendUserParam(out, 3, "FAIMS_CV", formatNumber(voltage), "float");
  std::vector<std::string> maps;
  std::vector<std::string> qValues;
  for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
    if (isMissing(peaks[m].qValue)) continue;
    maps.push_back(std::to_string(table.measurements.column[m]));
    appendNumber(qValues.emplace_back(), peaks[m].qValue, 3);
  }
  if (maps.empty()) return;
  xml::appendUserParam(out, 3, "IonExtractor:transfer_maps", "[" + join(maps, ",") + "]", "intList");
  xml::appendUserParam(out, 3, "IonExtractor:transfer_q_values", "[" + join(qValues, ",") + "]", "floatList");
}

void reportExtraction(const std::vector<Column>& columns, std::span<const extraction::RunExtraction> runs,
                      const extraction::ExtractionOptions& options, report::Report& page) {
  page.methods =
      "The isotopes of every identified ion were traced in the MS1 scans of every run, after aligning its times and "
      "calibrating its "
      "masses, and integrated by one rule. Peaks with no identification in their own run were accepted up to a q-value "
      "of " +
      formatPercent(options.maxQValue) + ", which was estimated from extractions at decoy masses.";
  report::Table table{"Extraction by run",
                      {"Run", "Identified peaks", "Transferred peaks", "Scatter in time (s)", "Mass error (ppm)",
                       "Scatter in mass (ppm)"}};
  report::Figure shifts{
      "Alignment",
      "How much later an ion elutes in this run than on the shared scale. A jump suggests a fault in the gradient.",
      {"Retention time (min)"},
      {"Shift (s)"}};
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const extraction::RunExtraction& run = runs[r];
    const auto own = std::ranges::count_if(run.peaks, [](const auto& peak) { return isMissing(peak.qValue); });
    table.rows.push_back({{columns[r].run, std::to_string(own), std::to_string(std::ssize(run.peaks) - own),
                           report::cell(run.rtScatter), report::cell(run.ppmShift), report::cell(run.ppmScatter)}});
    report::Series curve{"", report::Series::Style::LineWithPoints};
    for (std::size_t k = 0; k < run.rtShift.x.size(); ++k) curve.add(run.rtShift.x[k] / 60, run.rtShift.y[k]);
    if (!curve.x.empty()) shifts.views.push_back({columns[r].run, {std::move(curve)}});
  }
  if (!shifts.views.empty()) page.figures.push_back(std::move(shifts));
  page.tables.push_back(std::move(table));
}

}  // namespace preciquant
