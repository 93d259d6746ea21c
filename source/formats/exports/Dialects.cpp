#include "Dialects.h"
namespace preciquant::exports {
namespace {

constexpr double minutes = 60;
constexpr std::string_view yes = "+|true|1|yes";
constexpr std::string_view decoyRows = "rows marked as decoys";
constexpr std::string_view contaminantRows = "rows marked as contaminants";

Dialect with(Dialect dialect, std::string_view name, const FieldColumn& intensity, WideColumns wide = {}) {
  dialect.name = name;
  dialect.required.push_back(intensity);
  dialect.wide = std::move(wide);
  return dialect;
}

/// The same program's table where it has a column for each reporter.
Dialect isobaric(Dialect dialect, std::string_view name, const FieldColumn& spectrum, WideColumns reporters) {
  dialect.acquisition = Acquisition::Isobaric;
  return with(std::move(dialect), name, spectrum, std::move(reporters));
}

Dialect maxQuant() {
  using enum Field;
  return {
      .acquisition = Acquisition::LabelFree,
      .required = {{Run, "Raw file"},
                   {Protein, "Proteins|Leading proteins"},
                   {Sequence, "Modified sequence"},
                   {Charge, "Charge"}},
      .optional = {{Rt, "Retention time", minutes}, {Mz, "m/z"}, {Purity, "PIF"}},
      .exclusions = {{"Reverse|Decoy", yes, decoyRows}, {"Potential contaminant|Contaminant", yes, contaminantRows}},
      .notation = Notation::MaxQuant,
      .labelledBy = "Intensity L"};
}

Dialect proteomeDiscoverer() {
  using enum Field;
  return {.acquisition = Acquisition::LabelFree,
          .required = {{Run, "Spectrum File"},
                       {Protein, "Master Protein Accessions|Protein Accessions"},
                       {Sequence, "Annotated Sequence|Sequence"},
                       {Modifications, "Modifications"},
                       {Charge, "Charge"}},
          .optional = {{Rt, "Apex RT [min]|RT [min]", minutes},
                       {Mz, "m/z [Da]"},
                       {Purity, "Isolation Interference [%]", -0.01, 1},
                       {QValue, "Percolator q-Value|q-Value"}},
          .exclusions = {{"Contaminant", yes, contaminantRows},
                         {"Rank", "1", "rows that are not their spectrum's best hit", true},
                         {"PSM Ambiguity", "rejected|unconsidered", "rows marked as rejected"},
                         {"Confidence", "medium|low", "rows of medium or low confidence"}},
          .rows = RowKind::Spectra,
          .notation = Notation::ProteomeDiscoverer};
}

Dialect fragPipe() {
  using enum Field;
  // "Spectrum File" names a search result. The run is in "Spectrum", before the scan numbers and the charge.
  return {.acquisition = Acquisition::LabelFree,
          .required = {{.field = Run, .names = "Spectrum", .droppedEndings = 3},
                       {Protein, "Protein"},
                       {Sequence, "Peptide"},
                       {Modifications, "Assigned Modifications"},
                       {Charge, "Charge"}},
          .optional = {{OtherProteins, "Mapped Proteins"},
                       {Rt, "Retention"},
                       {Mz, "Observed M/Z"},
                       {Purity, "Purity"},
                       {QValue, "Qvalue"}},
          .exclusions = {{"Is Decoy", yes, decoyRows},
                         {"Is Contaminant", yes, contaminantRows},
                         {"Quan Usage", "false", "rows marked as not for quantification"}},
          .rows = RowKind::Spectra,
          .notation = Notation::FragPipe,
          .proteinSeparators = ","};
}

Dialect diaNn() {
  using enum Field;
  return {.name = "DIA-NN report",
          .acquisition = Acquisition::LabelFree,
          .required = {{Run, "Run|File.Name"},
                       {Protein, "Protein.Group|Protein.Ids"},
                       {Sequence, "Modified.Sequence"},
                       {Charge, "Precursor.Charge"},
                       {Intensity, "Precursor.Quantity"}},
          .optional = {{Rt, "RT", minutes}, {Mz, "Precursor.Mz"}, {QValue, "Q.Value"}, {Label, "Channel"}},
          .exclusions = {{"Decoy", yes, decoyRows}}};
}

Dialect skyline() {
  using enum Field;
  return {.acquisition = Acquisition::Targeted,
          .required = {{Run, "File Name|Replicate Name|Replicate"},
                       {Protein, "Protein Name|Protein"},
                       {Sequence, "Peptide Modified Sequence|Peptide Sequence|Peptide|Modified Sequence"}},
          .optional = {{Charge, "Precursor Charge"},
                       {Fragment, "Fragment Ion"},
                       {ProductCharge, "Product Charge"},
                       {Label, "Isotope Label Type"},
                       {Mz, "Precursor Mz|light Precursor Mz"},
                       {ProductMz, "Product Mz|light Product Mz"},
                       {Rt, "Retention Time|Peptide Retention Time", minutes}},
          .exclusions = {{"Is Decoy", yes, decoyRows}},
          .rows = RowKind::Transitions};
}

Dialect msStats() {
  using enum Field;
  return {.name = "MSstats table",
          .acquisition = Acquisition::Targeted,
          .required = {{Run, "Run"},
                       {Protein, "ProteinName"},
                       {Sequence, "PeptideSequence|PeptideModifiedSequence"},
                       {Charge, "PrecursorCharge"},
                       {Fragment, "FragmentIon"},
                       {ProductCharge, "ProductCharge"},
                       {Label, "IsotopeLabelType"},
                       {Intensity, "Intensity"}},
          .optional = {{Rt, "RetentionTime"}},
          .rows = RowKind::Transitions};
}

Dialect msStatsTmt() {
  using enum Field;
  return {.name = "MSstatsTMT table",
          .acquisition = Acquisition::Isobaric,
          .required = {{Run, "Run"},
                       {Protein, "ProteinName"},
                       {Sequence, "PeptideSequence"},
                       {Charge, "Charge"},
                       {Spectrum, "Reference|PSM"},
                       {Channel, "Channel"},
                       {Intensity, "Intensity"}},
          .optional = {{Rt, "RetentionTime"}},
          .rows = RowKind::Spectra,
          .timeTellsSpectraApart = true};
}

Dialect ownIsobaric() {
  using enum Field;
  return {.name = "isobaric long table",
          .acquisition = Acquisition::Isobaric,
          .required = {{Run, "run"},
                       {Spectrum, "spectrum"},
                       {Protein, "protein"},
                       {Sequence, "sequence"},
                       {Charge, "charge"},
                       {Channel, "channel"},
                       {Intensity, "intensity"}},
          .optional = {{Rt, "rt_seconds"}, {Mz, "mz"}, {Purity, "purity|precursor_purity"}, {QValue, "q_value"}}};
}

Dialect ownLabelFree() {
  using enum Field;
  return {.name = "label-free long table",
          .acquisition = Acquisition::LabelFree,
          .required = {{Run, "run"},
                       {Protein, "protein"},
                       {Sequence, "sequence"},
                       {Charge, "charge"},
                       {Intensity, "intensity"}},
          .optional = {{Rt, "rt_seconds"}, {Mz, "mz"}, {QValue, "q_value"}}};
}

}  // namespace

const std::vector<Dialect>& dialects() {
  using enum WideColumns::Kind;
  using enum Field;
  static const std::vector<Dialect> all{
      isobaric(maxQuant(), "MaxQuant evidence with reporters", {Spectrum, "id"},
               {Reporters, {"Reporter intensity corrected", "Reporter intensity"}}),
      with(maxQuant(), "MaxQuant evidence", {Intensity, "Intensity"}),
      isobaric(proteomeDiscoverer(), "Proteome Discoverer PSMs with reporters", {Spectrum, "First Scan"},
               {Reporters, {"Abundance", ""}}),
      with(proteomeDiscoverer(), "Proteome Discoverer PSMs", {Intensity, "Precursor Abundance|Precursor Area"}),
      isobaric(fragPipe(), "FragPipe PSMs with reporters", {Spectrum, "Spectrum"},
               {Trailing, {"Intensity", ""}, "Quan Usage"}),
      with(fragPipe(), "FragPipe PSMs", {Intensity, "Intensity"}),
      diaNn(),
      msStats(),
      msStatsTmt(),
      with(skyline(), "Skyline report", {Intensity, "Area|Total Area"}),
      with(skyline(), "pivoted Skyline report", {Intensity, "light Area|light Total Area"}, {Areas}),
      with(skyline(), "Skyline ratio report", {Ratio, "Ratio To Standard"}),
      ownIsobaric(),
      ownLabelFree()};
  return all;
}

}  // namespace preciquant::exports
