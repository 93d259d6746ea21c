#include "Dialects.h"

namespace preciquant::table {

const std::vector<Dialect>& dialects() {
  using enum Field;
  static const std::vector<Dialect> all{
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
