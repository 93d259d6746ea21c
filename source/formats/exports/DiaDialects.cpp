#include "Dialects.h"

namespace preciquant::exports {
namespace {

std::vector<Dialect> diaNn() {
  using enum Field;
  const Dialect common{.required = {{Protein, "Protein.Group|Protein.Ids"},
                                    {Sequence, "Modified.Sequence"},
                                    {Charge, "Precursor.Charge"}},
                       .optional = {{Rt, "RT", marks::minutes},
                                    {Mz, "Precursor.Mz"},
                                    {QValue, "Q.Value"},
                                    {Label, "Channel"},
                                    {Gene, "Genes"},
                                    {Description, "First.Protein.Description"},
                                    {Folder, "File.Name"},
                                    {FileId, "Run.Index"}},
                       .exclusions = {marks::decoy("Decoy")},
                       .furtherQValues = {"Global.Q.Value", "Lib.Q.Value", "PG.Q.Value", "Global.PG.Q.Value",
                                          "Lib.PG.Q.Value", "Channel.Q.Value"},
                       .groupColumns = "Protein.Group"};
  Dialect matrix = variant(
      common, "DIA-NN pr_matrix", {{Marker, "Precursor.Id"}},
      {.kind = WideColumns::Kind::Patterns, .after = "Precursor.Id|Precursor.Charge|Channel", .patterns = {{"*"}}});
  matrix.unless = "Run|File.Name|Precursor.Quantity|Product.Mz|Tr_recalibrated";
  matrix.note = "DIA-NN has normalised them. Its report has the raw ones, and their times";
  return {variant(common, "DIA-NN report", {{Run, "Run|File.Name"}, {Intensity, "Precursor.Quantity"}}), matrix};
}

std::vector<Dialect> alphaDia() {
  using enum Field;
  const Dialect common{.required = {{Sequence, "sequence|precursor.sequence"},
                                    {Modifications, "mods|precursor.mods"},
                                    {Sites, "mod_sites|precursor.mod_sites"},
                                    {Charge, "charge|precursor.charge"},
                                    {Protein, "proteins|pg.proteins|pg|pg.name|genes"}},
                       .optional = {{Gene, "genes|pg.genes"},
                                    {Rt, "rt_observed|precursor.rt.observed"},
                                    {Mz, "mz_observed|precursor.mz.observed"},
                                    {QValue, "qval|precursor.qval"},
                                    {Label, "channel|precursor.channel"}},
                       .exclusions = {marks::decoy("decoy|precursor.decoy")},
                       .furtherQValues = {"pg_qval"},
                       .notation = Notation::AlphaBase};
  Dialect older = variant(common, "AlphaDIA 1 precursors", {{Run, "run"}, {Intensity, "sum_ms1_intensity"}});
  older.note =
      "sum_ms1_intensity, since the column 'intensity' is the protein's. AlphaDIA's precursor matrix has those of the "
      "fragments";
  Dialect matrix =
      variant(common, "AlphaDIA precursor matrix", {{Marker, "mod_seq_charge_hash|precursor.mod_seq_charge_hash"}},
              {.kind = WideColumns::Kind::Patterns,
               .patterns = {{"*"}},
               .except = "mod_seq_hash|pg|pg_master|precursor.*|pg.*"});
  matrix.unless = "run|raw.name";
  return {variant(common, "AlphaDIA precursors", {{Run, "raw.name|run"}, {Intensity, "precursor.intensity"}}), older,
          matrix};
}

std::vector<Dialect> spectronaut() {
  using enum Field;
  const Dialect common{
      .required = {{Protein, "PG.ProteinGroups|PG.ProteinAccessions"}},
      .optional = {{Rt, "EG.ApexRT", marks::minutes},
                   {Mz, "FG.PrecMz"},
                   {QValue, "EG.Qvalue"},
                   {Gene, "PG.Genes"},
                   {Description, "PG.ProteinDescriptions"},
                   {Label, "FG.IsotopeLabelType"},
                   {Condition, "R.Condition"},
                   {Replicate, "R.Replicate"},
                   {Fraction, "R.Fraction"}},
      .exclusions = {marks::decoy("EG.IsDecoy"),
                     {"EG.IsImputed", marks::yes, "rows marked as imputed"},
                     {"F.ExcludedFromQuantification", marks::yes, "rows marked as not for quantification"}},
      .furtherQValues = {"PG.Qvalue"},
      .notation = Notation::MaxQuant,
      .groupColumns = "PG.ProteinGroups|PG.ProteinAccessions",
      .noValue = "Filtered"};
  const Dialect spelt =
      variant(common, "", {{Sequence, "EG.ModifiedSequence|EG.ModifiedPeptide"}, {Charge, "FG.Charge"}});
  const Dialect byId = variant(common, "",
                               {{.field = Sequence, .names = "EG.PrecursorId", .droppedEndings = 1},
                                {.field = Charge, .names = "EG.PrecursorId", .isEnding = true}});
  const FieldColumn run{Run, "R.FileName|R.Raw File Name"};
  std::vector<Dialect> all;
  for (const Dialect& base : {spelt, byId}) {
    Dialect& fragments = all.emplace_back(variant(
        base, "Spectronaut fragments", {run, {Fragment, "F.FrgIon"}, {Intensity, "F.PeakArea|F.NormalizedPeakArea"}}));
    fragments.optional.insert(fragments.optional.end(), {{ProductCharge, "F.Charge"}, {Loss, "F.FrgLossType"}});
    fragments.rows = RowKind::Transitions;
    all.push_back(variant(base, "Spectronaut precursors",
                          {run, {Intensity, "FG.MS2RawQuantity|FG.Quantity|EG.TotalQuantity (Settings)"}}));
    all.push_back(variant(base, "Spectronaut pivot report", {},
                          {.kind = WideColumns::Kind::Patterns, .patterns = {{"* EG.TotalQuantity (Settings)"}}}));
  }
  return all;
}

Dialect openSwath() {
  using enum Field;
  return {.name = "OpenSWATH table",
          .required = {{Run, "filename|align_origfilename"},
                       {Protein, "ProteinName"},
                       {Sequence, "FullPeptideName|FullUniModPeptideName"},
                       {Charge, "Charge"},
                       {Intensity, "Intensity"}},
          .optional = {{Rt, "RT"}, {Mz, "m/z"}, {QValue, "m_score"}, {Folder, "filename"}},
          .exclusions = {marks::decoy("decoy"),
                         {"peak_group_rank", "1|1.0", "rows that are not their precursor's best peak group", true}},
          .furtherQValues = {"m_score_peptide_global", "m_score_protein_global"}};
}

std::vector<Dialect> skyline() {
  using enum Field;
  const Dialect common{.required = {{Run, "File Name|Replicate Name|Replicate"},
                                    {Protein, "Protein Name|Protein"},
                                    {Sequence, "Peptide Modified Sequence|Modified Sequence|Peptide Sequence|Peptide"}},
                       .optional = {{Charge, "Precursor Charge"},
                                    {Fragment, "Fragment Ion"},
                                    {ProductCharge, "Product Charge"},
                                    {Label, "Isotope Label Type"},
                                    {Mz, "Precursor Mz|light Precursor Mz"},
                                    {ProductMz, "Product Mz|light Product Mz"},
                                    {Rt, "Retention Time|Best Retention Time|Peptide Retention Time", marks::minutes},
                                    {QValue, "Detection Q Value|annotation_QValue"},
                                    {Gene, "Protein Gene"},
                                    {Description, "Protein Description"},
                                    {Folder, "File Path"},
                                    {RunAlias, "Replicate Name|Replicate"},
                                    {Condition, "Condition"},
                                    {BioReplicate, "BioReplicate"}},
                       .exclusions = {marks::decoy("Is Decoy"),
                                      {"Quantitative", "false", "rows marked as not for quantification"},
                                      {"Truncated", marks::yes, "rows marked as truncated peaks"}},
                       .rows = RowKind::Transitions};
  constexpr Acquisition targeted = Acquisition::Targeted;
  return {variant(common, "Skyline report", {{Intensity, "Area|Total Area Fragment|Total Area"}}, {}, targeted),
          variant(common, "pivoted Skyline report", {{Intensity, "light Area|light Total Area"}},
                  {WideColumns::Kind::Areas}, targeted),
          variant(common, "Skyline ratio report", {{Ratio, "Ratio To Standard"}}, {}, targeted)};
}

std::vector<Dialect> msStats() {
  using enum Field;
  const Dialect common{.required = {{Run, "Run"}, {Protein, "ProteinName"}, {Intensity, "Intensity"}},
                       .optional = {{Rt, "RetentionTime"},
                                    {RunAlias, "Reference"},
                                    {Condition, "Condition"},
                                    {BioReplicate, "BioReplicate"},
                                    {Mixture, "Mixture"},
                                    {TechRepMixture, "TechRepMixture"},
                                    {Fraction, "Fraction"}},
                       .isOurs = true};
  Dialect plain = variant(common, "MSstats table",
                          {{Sequence, "PeptideSequence|PeptideModifiedSequence"},
                           {Charge, "PrecursorCharge"},
                           {Fragment, "FragmentIon"},
                           {ProductCharge, "ProductCharge"},
                           {Label, "IsotopeLabelType"}},
                          {}, Acquisition::Targeted);
  plain.rows = RowKind::Transitions;
  plain.usualRepeats = 0.1;
  Dialect tmt =
      variant(common, "MSstatsTMT table",
              {{Sequence, "PeptideSequence"}, {Charge, "Charge"}, {Spectrum, "Reference|PSM"}, {Channel, "Channel"}},
              {}, Acquisition::Isobaric);
  tmt.rows = RowKind::Spectra;
  tmt.timeTellsSpectraApart = true;
  return {plain, tmt};
}

}  // namespace

std::vector<Dialect> diaDialects() {
  std::vector<Dialect> all;
  for (const auto& own : {diaNn(), alphaDia(), spectronaut(), {openSwath()}, msStats(), skyline()})
    all.insert(all.end(), own.begin(), own.end());
  return all;
}

}  // namespace preciquant::exports
