#pragma once

#include <optional>
#include <string>
#include <vector>

#include "preciquant/core/model/Design.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::design {

/// A design while it is read.
struct DesignDraft {
  std::vector<std::string> factorNames;
  std::vector<DesignRow> rows;
  DesignForm form = DesignForm::Files;
};

/// The named columns other than `others`. Throws if two have one name.
std::vector<std::size_t> factorColumns(const table::TableReader& reader,
                                       const std::vector<std::optional<std::size_t>>& others);

/// Empty for a missing value. "Null" is a genotype and "Na" a salt, so only the usual spellings count.
std::string factorValue(const table::TableReader& reader, std::size_t column);

/// Where labels are given as channel names, numbers them in the order of the kit.
void numberChannels(std::vector<DesignRow>& rows);

/// Mends what spreadsheets do to numbers, and warns of levels that look like slips of typing.
void tidyFactors(DesignDraft& draft, const std::string& path, Summary& summary);

}  // namespace preciquant::design
