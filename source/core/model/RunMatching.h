#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Column.h"
#include "preciquant/core/model/Design.h"

namespace preciquant {

/// A run of the data with its columns, or one of a design with its rows.
struct RunEntry {
  std::string stem;
  std::string path;
  std::vector<std::uint32_t> members;
  std::string alias{};

  static std::vector<RunEntry> of(const std::vector<Column>& columns);
  static std::vector<RunEntry> of(const Design& design);
};

/// For each run of the data, its run in the design or `noIndex`.
std::vector<std::uint32_t> matchRuns(const std::vector<RunEntry>& runs, const std::vector<RunEntry>& designRuns);

/// Sets the design's row of each column of one run: by the sample's name, or else by the channel's, or else by
/// position.
void matchChannels(const RunEntry& run, const RunEntry& designRun, const std::vector<Column>& columns,
                   const Design& design, std::vector<std::uint32_t>& rowOfColumn, Summary& summary);

/// The sheet with a row for each run of the data that one of its samples or plexes stands for.
Design bindSheet(const std::vector<Column>& columns, const Design& sheet, Summary& summary);

}  // namespace preciquant
