#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/model/Quantities.h"
#include "preciquant/formats/io/OutputFile.h"

/// mzTab 1.0.0, Summary mode, type Quantification.
namespace preciquant::mztab {

struct UnimodEntry {
  int accession = 0;
  std::string name;
};

/// Finds a modification by its name, or by "UniMod:35".
using UnimodLookup = std::function<std::optional<UnimodEntry>(std::string_view)>;

enum class QuantificationMethod { LabelFree, Itraq, Tmt, Labelled, Srm };

/// By the assays' channels.
QuantificationMethod quantificationMethodOf(const AssayTable& assays);

/// Becomes `opt_global_NAME`. It has one cell a protein.
struct ProteinColumn {
  std::string name;
  std::vector<std::string> cells;
};

/// Becomes `opt_assay[n]_NAME`. It has the shape of the protein matrix.
struct AssayColumns {
  std::string name;
  const AbundanceMatrix* values;
};

struct MzTabRuns {
  std::vector<std::string> paths;
  std::vector<std::vector<std::uint32_t>> ofAssay;

  static MzTabRuns of(const std::vector<Column>& columns, const Layout& layout);
  static MzTabRuns of(const Design& design, const AssayTable& assays);
};

struct MzTabContent {
  std::string description;
  QuantificationMethod method = QuantificationMethod::LabelFree;
  const ProcessingRecord* record = nullptr;
  const AssayTable* assays = nullptr;
  MzTabRuns runs;
  Levels studyVariables;
  const ProteinMatrix* proteins = nullptr;
  const PeptideMatrix* peptides = nullptr;  ///< Optional.
  std::vector<ProteinColumn> proteinColumns{};
  std::vector<AssayColumns> assayColumns{};
  UnimodLookup unimod{};
};

void writeMzTab(io::OutputFile& file, const MzTabContent& content);

/// mzTab has no quotes. Tabs, line ends, double quotes and the characters in `alsoEscape` are percent-encoded, and so
/// is text that would read as null. Formulas are guarded as in tables.
std::string toMzTabText(std::string_view text, std::string_view alsoEscape = {});
std::string fromMzTabText(std::string_view cell);

}  // namespace preciquant::mztab
