#include "Dialects.h"

#include <utility>

namespace preciquant::exports {
namespace {

std::vector<Dialect> ownTables() {
  using enum Field;
  const Dialect common{.required = {{Run, "run"},
                                    {Protein, "protein"},
                                    {Sequence, "sequence"},
                                    {Charge, "charge"},
                                    {Intensity, "intensity"}},
                       .optional = {{Rt, "rt_seconds"},
                                    {Mz, "mz"},
                                    {QValue, "q_value"},
                                    {Purity, "purity|precursor_purity"},
                                    {Gene, "gene"},
                                    {Description, "description"}},
                       .usualRepeats = 0.1,
                       .isOurs = true};
  Dialect labelFree = variant(common, "label-free long table", {});
  labelFree.optional.insert(labelFree.optional.end(), {{Label, "channel"}, {Voltage, "compensation_voltage|faims_cv"}});
  return {
      variant(common, "isobaric long table", {{Spectrum, "spectrum"}, {Channel, "channel"}}, {}, Acquisition::Isobaric),
      labelFree};
}

}  // namespace

Dialect variant(Dialect common, std::string_view name, const std::vector<FieldColumn>& required, WideColumns wide,
                Acquisition acquisition) {
  common.name = name;
  common.required.insert(common.required.end(), required.begin(), required.end());
  common.wide = std::move(wide);
  common.acquisition = acquisition;
  return common;
}

const std::vector<Dialect>& dialects() {
  static const std::vector<Dialect> all = [] {
    std::vector<Dialect> joined;
    for (const auto& some : {ddaDialects(), diaDialects(), ownTables()})
      joined.insert(joined.end(), some.begin(), some.end());
    return joined;
  }();
  return all;
}

}  // namespace preciquant::exports
