#pragma once

#include <optional>
#include <string>
#include <vector>

#include "Dialects.h"
#include "preciquant/formats/table/Header.h"

namespace preciquant::exports {

/// A column of intensities in a table that has several.
struct WideColumn {
  std::string channel;  ///< Or the label. Empty for a label-free run.
  std::size_t index;
  std::string run{};     ///< Empty where the rows name it.
  std::string sample{};  ///< The user's name for a channel that has only a number.
  std::optional<std::size_t> rt{};
  std::optional<std::size_t> mz{};
};

std::vector<WideColumn> findWideColumns(const Dialect& dialect, const table::Header& header);

}  // namespace preciquant::exports
