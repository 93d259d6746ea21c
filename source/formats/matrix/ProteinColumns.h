#pragma once

#include <optional>
#include <string>
#include <vector>

#include "preciquant/formats/table/TableReader.h"

namespace preciquant::matrix {

/// Which columns of a table of proteins hold what, for our own matrix and for those of other programs.
struct ProteinColumns {
  static constexpr std::string_view nameColumns =
      "protein|ProteinName|accession|Majority protein IDs|Protein "
      "IDs|Protein.Group|PG.ProteinGroups|PG.ProteinAccessions|Protein ID";

  std::size_t protein = 0;
  std::optional<std::size_t> gene{};
  std::optional<std::size_t> description{};
  std::optional<std::size_t> peptides{};
  std::vector<std::size_t> values{};
  std::vector<std::string> samples{};
  std::vector<std::size_t> marks{};  ///< Where one says yes, the row is a decoy's or a contaminant's.

  static ProteinColumns of(table::TableReader& reader, Summary& summary);
};

}  // namespace preciquant::matrix
