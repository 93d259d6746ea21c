#pragma once

#include <string_view>
#include <vector>

#include "preciquant/table/LongTable.h"

namespace preciquant::table {

enum class Field {
  Run,
  Protein,
  Sequence,
  Charge,
  Rt,
  Mz,
  Intensity,
  Spectrum,
  Channel,
  Purity,
  QValue,
  Ratio,
  ProductMz,
  Fragment,
  ProductCharge,
  Label
};
inline constexpr std::size_t fieldCount = static_cast<std::size_t>(Field::Label) + 1;

struct FieldColumn {
  Field field;
  std::string_view names;  ///< Alternatives, separated by '|'.
  double factor = 1;       ///< To the model's unit.
};

/// For a table that has one column for each channel or label.
enum class WideColumns {
  None,
  Areas,  ///< "light Area", "heavy Area", ...
};

/// How one program lays out its table. A header that has all the required columns is of this dialect.
struct Dialect {
  std::string_view name;
  Acquisition acquisition;
  std::vector<FieldColumn> required;
  std::vector<FieldColumn> optional{};
  WideColumns wide = WideColumns::None;
};

/// The more specific ones come first.
const std::vector<Dialect>& dialects();

}  // namespace preciquant::table
