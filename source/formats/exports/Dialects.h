#pragma once

#include <string_view>
#include <vector>

#include "preciquant/formats/exports/LongTable.h"
#include "preciquant/formats/exports/Notations.h"

namespace preciquant::exports {

enum class Field {
  Run,
  Folder,    ///< A path. Runs of one name in two folders are two runs.
  FileId,    ///< So are runs of one name with two ids.
  RunAlias,  ///< Another name by which a design may know the run.
  Experiment,
  Condition,
  BioReplicate,
  Replicate,
  Mixture,
  TechRepMixture,
  Fraction,
  Sequence,
  Modifications,
  Sites,
  Protein,
  OtherProteins,
  Gene,
  Description,
  Spectrum,
  Channel,
  Label,
  Fragment,
  Loss,
  Marker,  ///< Only shows what the table is.
  Charge,
  ProductCharge,
  Rt,
  Mz,
  ProductMz,
  Intensity,
  Ratio,
  Purity,
  QValue,
  Voltage
};
inline constexpr std::size_t fieldCount = static_cast<std::size_t>(Field::Voltage) + 1;

struct FieldColumn {
  Field field;
  std::string_view names;  ///< Alternatives, separated by '|'.
  double factor = 1;       ///< To the model's unit.
  double offset = 0;
  int droppedEndings = 0;  ///< So many dotted endings are not part of the name.
  bool isEnding = false;   ///< The value is the cell's last dotted ending.
};

/// For a table that has one column for each run, channel or label.
struct WideColumns {
  enum class Kind {
    None,
    Areas,       ///< "light Area", "heavy Area", ...
    Reporters,   ///< Those whose name is a prefix and a channel, or a prefix and a number.
    Trailing,    ///< The last columns, in the order of the kit and under any names.
    Patterns,    ///< Those that fit a pattern, whose '*' is the run.
    Discoverer,  ///< "Abundance: F1: Sample", perhaps with a channel before the last part.
  };
  struct Pattern {
    std::string_view text;
    std::string_view label{};
  };

  Kind kind = Kind::None;
  std::vector<std::string_view> prefixes{};  ///< The first that occurs.
  std::string_view after{};                  ///< Columns that come before any of them.
  std::vector<Pattern> patterns{};
  std::string_view except{};      ///< Patterns, separated by '|'.
  FieldColumn rt{Field::Rt, ""};  ///< Its name is a pattern, as is that of `mz`.
  std::string_view mz{};
};

/// Rows that the program itself marks as not to be used.
struct Exclusion {
  std::string_view names;
  std::string_view values;  ///< Separated by '|'.
  std::string_view what;
  bool valuesAreKept = false;  ///< Any other value excludes the row.
  bool marksContaminants = false;
};

enum class RowKind {
  Signals,
  Spectra,      ///< Search hits: several may have one spectrum, and several spectra one signal.
  Transitions,  ///< Fragments or isotopes, which label-free methods add up to their precursor.
};

/// How one program lays out its table. A header that has all the required columns is of this dialect.
struct Dialect {
  std::string_view name;
  Acquisition acquisition = Acquisition::LabelFree;
  std::vector<FieldColumn> required;
  std::vector<FieldColumn> optional{};
  WideColumns wide{};
  std::vector<Exclusion> exclusions{};
  std::vector<std::string_view> furtherQValues{};  ///< Columns to which the limit also applies.
  RowKind rows = RowKind::Signals;
  Notation notation = Notation::OpenMs;
  std::string_view proteinSeparators = ";";
  std::string_view groupColumns{};     ///< Where `Protein` is one of these, a cell is the program's own group.
  std::string_view noValue{};          ///< Further spellings of a missing number.
  std::string_view unless{};           ///< Patterns of columns that show the table to be something else.
  double usualRepeats = 0;             ///< The share of rows that may well repeat another's run and ion.
  bool timeTellsSpectraApart = false;  ///< Several MS3 scans may have the name of one parent scan.
  bool isOurs = false;                 ///< Made by the user or a script, who may mean what looks like a slip.
  std::string_view note{};             ///< What the user should know of its intensities.
};

/// The more specific ones come first.
const std::vector<Dialect>& dialects();

/// Of programs for data-dependent acquisition, and for the other kinds.
std::vector<Dialect> ddaDialects();
std::vector<Dialect> diaDialects();

namespace marks {
inline constexpr double minutes = 60;
inline constexpr std::string_view yes = "+|true|1|1.0|yes";
inline Exclusion decoy(std::string_view names) { return {names, yes, "rows marked as decoys"}; }
inline Exclusion contaminant(std::string_view names) {
  return {names, yes, "rows marked as contaminants", false, true};
}
}  // namespace marks

/// One of a program's tables: what they have in common, with a name and its own columns.
Dialect variant(Dialect common, std::string_view name, const std::vector<FieldColumn>& required, WideColumns wide = {},
                Acquisition acquisition = Acquisition::LabelFree);

}  // namespace preciquant::exports
