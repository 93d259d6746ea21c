#include "Dialects.h"

namespace preciquant::exports {
namespace {

std::vector<Dialect> maxQuant() {
  using enum Field;
  using enum WideColumns::Kind;
  const Dialect common{
      .required = {{Protein, "Proteins|Leading proteins"}},
      .optional = {{Gene, "Gene names"}, {Description, "Protein names"}},
      .exclusions = {marks::decoy("Reverse|Decoy"), marks::contaminant("Potential contaminant|Contaminant")},
      .notation = Notation::MaxQuant};
  Dialect evidence = variant(common, "", {{Run, "Raw file"}, {Sequence, "Modified sequence"}, {Charge, "Charge"}});
  evidence.optional.insert(evidence.optional.end(), {{Rt, "Retention time", marks::minutes},
                                                     {Mz, "m/z"},
                                                     {Purity, "PIF"},
                                                     {QValue, "Q-value"},
                                                     {Voltage, "Compensation voltage|FAIMS CV"},
                                                     {Experiment, "Experiment"},
                                                     {Fraction, "Fraction"}});
  evidence.usualRepeats = 0.35;
  Dialect peptides = variant(common, "", {{Sequence, "Sequence"}, {Marker, "Charges"}});
  peptides.unless = "Reporter intensity *|Modifications";
  return {variant(evidence, "MaxQuant evidence with reporters", {{Spectrum, "id"}},
                  {Reporters, {"Reporter intensity corrected", "Reporter intensity"}}, Acquisition::Isobaric),
          variant(evidence, "MaxQuant evidence with labels", {},
                  {.kind = Patterns,
                   .patterns = {{"Intensity L", "light"}, {"Intensity M", "medium"}, {"Intensity H", "heavy"}}}),
          variant(evidence, "MaxQuant evidence", {{Intensity, "Intensity"}}),
          variant(peptides, "MaxQuant peptides with labels", {},
                  {.kind = Patterns,
                   .patterns = {{"Intensity L *", "light"}, {"Intensity M *", "medium"}, {"Intensity H *", "heavy"}}}),
          variant(peptides, "MaxQuant peptides", {},
                  {.kind = Patterns, .patterns = {{"Intensity *"}}, .except = "Intensity L|Intensity M|Intensity H"})};
}

std::vector<Dialect> proteomeDiscoverer() {
  using enum Field;
  using enum WideColumns::Kind;
  const Dialect common{
      .required = {{Protein, "Master Protein Accessions|Protein Group Accessions|Protein Accessions"},
                   {Sequence, "Annotated Sequence|Sequence"},
                   {Modifications, "Modifications"}},
      .optional = {{Description, "Master Protein Descriptions|Protein Descriptions"},
                   {QValue, "Percolator q-Value|q-Value|Qvality q-value"}},
      .exclusions = {marks::contaminant("Contaminant"),
                     {"Rank", "1|1.0", "rows that are not their spectrum's best hit", true},
                     {"PSM Ambiguity", "rejected|unconsidered", "rows marked as rejected"},
                     {"Confidence|Confidence Level", "medium|middle|low", "rows of medium or low confidence"}},
      .notation = Notation::ProteomeDiscoverer};
  Dialect psms = variant(common, "", {{Run, "Spectrum File|File ID"}, {Charge, "Charge"}});
  psms.rows = RowKind::Spectra;
  psms.optional.insert(psms.optional.end(),
                       {{Rt, "Apex RT [min]|Apex RT in min|RT [min]|RT in min", marks::minutes},
                        {Mz, "m/z [Da]|mz in Da"},
                        {Purity, "Isolation Interference [%]|Isolation Interference in Percent", -0.01, 1},
                        {Voltage, "Comp. Voltage [V]|Comp Voltage in V|Compensation Voltage"},
                        {FileId, "File ID"}});
  Dialect signals = psms;
  signals.optional.push_back({Label, "Quan Channel"});
  signals.exclusions.push_back(
      {"Quan Info", "IndistinguishableChannels|InconsistentlyLabeled", "rows whose channel cannot be told"});
  Dialect groups = common;
  groups.optional.push_back({Rt, "Top Apex RT [min]|Top Apex RT in min", marks::minutes});
  groups.usualRepeats = 0.1;
  return {variant(psms, "Proteome Discoverer PSMs with reporters", {{Spectrum, "First Scan"}},
                  {Reporters, {"Abundance", ""}}, Acquisition::Isobaric),
          variant(signals, "Proteome Discoverer PSMs", {{Intensity, "Precursor Abundance|Precursor Area"}}),
          variant(groups, "Proteome Discoverer peptide groups with reporters", {}, {Discoverer}, Acquisition::Isobaric),
          variant(groups, "Proteome Discoverer peptide groups", {}, {Discoverer})};
}

std::vector<Dialect> fragPipe() {
  using enum Field;
  using enum WideColumns::Kind;
  const Dialect common{.required = {{Protein, "Protein"}},
                       .optional = {{OtherProteins, "Mapped Proteins"},
                                    {Gene, "Gene"},
                                    {Description, "Protein Description"},
                                    {Voltage, "Compensation Voltage"},
                                    {Mz, "Observed M/Z|M/Z"},
                                    {Purity, "Purity"},
                                    {QValue, "Qvalue"},
                                    {Folder, "Spectrum File"}},
                       .exclusions = {marks::decoy("Is Decoy"),
                                      marks::contaminant("Is Contaminant"),
                                      {"Quan Usage|Is Used", "false", "rows marked as not for quantification"}},
                       .notation = Notation::FragPipe,
                       .proteinSeparators = ","};
  // "Spectrum File" names a search result. The run is in "Spectrum", before the scan numbers and the charge.
  Dialect psms = variant(common, "",
                         {{.field = Run, .names = "Spectrum", .droppedEndings = 3},
                          {Sequence, "Peptide"},
                          {Modifications, "Assigned Modifications"},
                          {Charge, "Charge"}});
  psms.optional.push_back({Rt, "Retention"});
  psms.rows = RowKind::Spectra;
  Dialect msStats = variant(common, "FragPipe msstats.csv with reporters",
                            {{.field = Run, .names = "Spectrum.Name", .droppedEndings = 3},
                             {Spectrum, "Spectrum.Name"},
                             {Sequence, "Peptide.Sequence"},
                             {Modifications, "Modified.Peptide.Sequence"},
                             {Charge, "Charge"}},
                            {Reporters, {"Channel"}}, Acquisition::Isobaric);
  msStats.rows = RowKind::Spectra;
  msStats.notation = Notation::SiteMasses;
  Dialect combined = variant(common, "", {{Sequence, "Peptide Sequence"}});
  combined.optional.push_back({Charge, "Charge"});
  Dialect labelled =
      variant(combined, "FragPipe label quantification", {{Modifications, "Modified Peptide|Light Modified Peptide"}},
              {.kind = Patterns,
               .patterns = {{"* Light Intensity", "light"},
                            {"* Medium Intensity", "medium"},
                            {"* Heavy Intensity", "heavy"},
                            {"Light Intensity", "light"},
                            {"Medium Intensity", "medium"},
                            {"Heavy Intensity", "heavy"}},
               .except = "* MaxLFQ Light Intensity|* MaxLFQ Heavy Intensity|* MaxLFQ Medium Intensity"});
  labelled.notation = Notation::UnsignedShifts;
  combined.optional.push_back({Modifications, "Assigned Modifications"});
  combined.unless = "* Light Intensity|Light Intensity";
  return {variant(psms, "FragPipe PSMs with reporters", {{Spectrum, "Spectrum"}},
                  {Trailing, {"Intensity", ""}, "Quan Usage|Is Used|Purity|Mapped Proteins"}, Acquisition::Isobaric),
          variant(psms, "FragPipe PSMs", {{Intensity, "Intensity"}}), msStats, labelled,
          variant(combined, "FragPipe combined ions or peptides", {{Marker, "Mapped Proteins"}},
                  {.kind = Patterns,
                   .patterns = {{"* Intensity"}},
                   .except = "* MaxLFQ Intensity",
                   .rt = {Rt, "* Apex Retention Time"}})};
}

Dialect sage() {
  using enum Field;
  return {.name = "Sage lfq.tsv",
          .required = {{Sequence, "peptide"}, {Protein, "proteins"}, {Marker, "spectral_angle"}},
          .optional = {{Charge, "charge"}, {QValue, "q_value"}},
          .wide = {.kind = WideColumns::Kind::Patterns, .after = "spectral_angle", .patterns = {{"*"}}},
          .notation = Notation::Brackets};
}

std::vector<Dialect> peaks() {
  using enum Field;
  const Dialect common{.required = {{Sequence, "Peptide"},
                                    {Protein, "Accession|Protein Accession"},
                                    {Marker, "-10LgP|X.10LgP|Significance|Quality"}},
                       .optional = {{Charge, "z"}, {Mz, "m/z"}, {Rt, "RT mean|RT", marks::minutes}},
                       .notation = Notation::Brackets,
                       .proteinSeparators = ":;",
                       .noValue = "-",
                       .usualRepeats = 0.1};
  const auto areas = [](std::string_view pattern, std::string_view except) {
    return WideColumns{.kind = WideColumns::Kind::Patterns,
                       .patterns = {{pattern}},
                       .except = except,
                       .rt = {Rt, "* RT mean", marks::minutes},
                       .mz = "* m/z"};
  };
  return {variant(common, "PEAKS features", {}, areas("* Area", "Avg. Area|* Normalized Area")),
          variant(common, "PEAKS features, normalised", {}, areas("* Normalized Area", "")),
          variant(common, "PEAKS peptides", {}, areas("Area *", ""))};
}

}  // namespace

std::vector<Dialect> ddaDialects() {
  std::vector<Dialect> all;
  for (const auto& own : {maxQuant(), proteomeDiscoverer(), fragPipe(), {sage()}, peaks()})
    all.insert(all.end(), own.begin(), own.end());
  return all;
}

}  // namespace preciquant::exports
