#include "Dialects.h"

namespace preciquant::table {

const std::vector<Dialect>& dialects() {
  using enum Field;
  static const FieldColumn skylineRun{Run, "File Name|Replicate Name|Replicate"};
  static const FieldColumn skylineProtein{Protein, "Protein Name|Protein"};
  static const FieldColumn skylinePeptide{Sequence,
                                          "Peptide Modified Sequence|Peptide Sequence|Peptide|Modified Sequence"};
  static const std::vector<FieldColumn> skylineDetails{{Charge, "Precursor Charge"},
                                                       {Fragment, "Fragment Ion"},
                                                       {ProductCharge, "Product Charge"},
                                                       {Label, "Isotope Label Type"},
                                                       {Mz, "Precursor Mz|light Precursor Mz"},
                                                       {ProductMz, "Product Mz|light Product Mz"},
                                                       {Rt, "Retention Time|Peptide Retention Time", 60}};
  static const std::vector<Dialect> all{
      {.name = "MSstats table",
       .acquisition = Acquisition::Targeted,
       .required = {{Run, "Run"},
                    {Protein, "ProteinName"},
                    {Sequence, "PeptideSequence|PeptideModifiedSequence"},
                    {Charge, "PrecursorCharge"},
                    {Fragment, "FragmentIon"},
                    {ProductCharge, "ProductCharge"},
                    {Label, "IsotopeLabelType"},
                    {Intensity, "Intensity"}}},
      {.name = "Skyline report",
       .acquisition = Acquisition::Targeted,
       .required = {skylineRun, skylineProtein, skylinePeptide, {Intensity, "Area|Total Area"}},
       .optional = skylineDetails},
      {.name = "pivoted Skyline report",
       .acquisition = Acquisition::Targeted,
       .required = {skylineRun, skylineProtein, skylinePeptide, {Intensity, "light Area|light Total Area"}},
       .optional = skylineDetails,
       .wide = WideColumns::Areas},
      {.name = "Skyline ratio report",
       .acquisition = Acquisition::Targeted,
       .required = {skylineRun, skylineProtein, skylinePeptide, {Ratio, "Ratio To Standard"}},
       .optional = skylineDetails},
      {.name = "isobaric long table",
       .acquisition = Acquisition::Isobaric,
       .required = {{Run, "run"},
                    {Spectrum, "spectrum"},
                    {Protein, "protein"},
                    {Sequence, "sequence"},
                    {Charge, "charge"},
                    {Channel, "channel"},
                    {Intensity, "intensity"}},
       .optional = {{Rt, "rt_seconds"}, {Mz, "mz"}, {Purity, "purity|precursor_purity"}, {QValue, "q_value"}}},
      {.name = "label-free long table",
       .acquisition = Acquisition::LabelFree,
       .required = {{Run, "run"},
                    {Protein, "protein"},
                    {Sequence, "sequence"},
                    {Charge, "charge"},
                    {Rt, "rt_seconds"},
                    {Intensity, "intensity"}},
       .optional = {{Mz, "mz"}, {QValue, "q_value"}}},
  };
  return all;
}

}  // namespace preciquant::table
