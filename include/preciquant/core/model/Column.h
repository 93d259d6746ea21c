#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"

namespace preciquant {

/// One run, or one channel of a run: a `<map>` of a consensusXML.
struct Column {
  std::string run;             ///< The file stem, or a table's run name.
  std::string path{};          ///< The run as the input spells it.
  std::string channel{};       ///< "127N", "heavy", ... Empty for a label-free run.
  int label = 1;               ///< The design's `Label`, from 1. 0 where the input does not number its channels.
  int fraction = 1;            ///< As the input states it. A design overrides it.
  bool nameIsGuessed = false;  ///< The input does not name the run inside.

  std::string alias{};               ///< Another name by which a design may know the run.
  std::string sample{};              ///< The input's name for a channel that has only a number.
  std::vector<NamedText> factors{};  ///< What an export says of the design, such as "Condition" or "Fraction".

  /// Empty if the input does not say.
  [[nodiscard]] std::string factor(std::string_view factorName) const;
  [[nodiscard]] std::string name() const { return channel.empty() ? run : run + "_" + channel; }
};

/// A path without its folders, in either slash, and without the extensions of mass spectrometry files.
std::string runStem(std::string_view path);

/// The reporter channel in any spelling ("TMT131", "Abundance: 131n", "tmt10plex_131") as "131" or "131N".
std::optional<std::string> reporterName(std::string_view text);

/// Equal for the aliases of one channel: 131 is 131N, and a 6-plex's 128 is 128C.
std::string channelKey(std::string_view channel);

/// The channels of the smallest iTRAQ or TMT kit that has all of the given ones, as keys in the kit's order.
/// Where no known kit fits, the given channels in order of mass.
std::vector<std::string> smallestKit(const std::vector<std::string>& channels);

bool isIsobaric(const std::vector<Column>& columns);

/// Throws IncompatibleInput, naming `source`, if a column is a channel.
void requireLabelFree(const std::vector<Column>& columns, const std::string& source);
/// Throws IncompatibleInput, naming `source`, if a column is no channel, or is one of a light/heavy pair.
void requireIsobaric(const std::vector<Column>& columns, const std::string& source);

}  // namespace preciquant
