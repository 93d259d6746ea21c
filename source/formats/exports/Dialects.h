#pragma once

#include <string_view>
#include <vector>

#include "Notations.h"
#include "preciquant/formats/exports/LongTable.h"
namespace preciquant::exports {

enum class Field {
  Run,
  Protein,
  OtherProteins,
  Sequence,
  Modifications,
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
  double offset = 0;
  int droppedEndings = 0;  ///< So many dotted endings are not part of the name.
};

/// For a table that has one column for each channel or label.
struct WideColumns {
  enum class Kind {
    None,
    Areas,      ///< "light Area", "heavy Area", ...
    Reporters,  ///< Those whose name is a prefix and a channel, or a prefix and a number.
    Trailing,   ///< The last columns, in the order of the kit and under any names.
  };

  Kind kind = Kind::None;
  std::vector<std::string_view> prefixes{};  ///< The first that occurs.
  std::string_view after{};                  ///< Trailing: the last column that is no channel.
};

/// Rows that the program itself marks as not to be used.
struct Exclusion {
  std::string_view names;
  std::string_view values;  ///< Separated by '|', in lower case.
  std::string_view what;
  bool valuesAreKept = false;  ///< Any other value excludes the row.
};

enum class RowKind {
  Signals,
  Spectra,      ///< Search hits: several may have one spectrum, and several spectra one signal.
  Transitions,  ///< Fragments or isotopes, which label-free methods add up to their precursor.
};

/// How one program lays out its table. A header that has all the required columns is of this dialect.
struct Dialect {
  std::string_view name;
  Acquisition acquisition;
  std::vector<FieldColumn> required;
  std::vector<FieldColumn> optional{};
  WideColumns wide{};
  std::vector<Exclusion> exclusions{};
  RowKind rows = RowKind::Signals;
  Notation notation = Notation::OpenMs;
  std::string_view proteinSeparators = ";";
  bool timeTellsSpectraApart = false;  ///< Several MS3 scans may have the name of one parent scan.
  std::string_view labelledBy{};       ///< A column that shows the intensity to be a sum over isotope labels.
};

/// The more specific ones come first.
const std::vector<Dialect>& dialects();

}  // namespace preciquant::exports
