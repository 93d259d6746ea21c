#pragma once

#include "preciquant/methods/isobaric/Summarization.h"

namespace preciquant::isobaric {

/// What a plex's rows and columns stand for.
struct PlexLabels {
  std::string name;
  std::vector<AssayIndex> assays;     ///< Of the channels.
  std::vector<std::string> proteins;  ///< The names of their rows. Empty for one that repeated proteins replace.
  std::vector<PeptideIndex> peptides;
  std::vector<std::pair<AssayIndex, double>> missingShares;
  Summary summary;
  Summary lostSpectra;  ///< The part of the summary that counts spectra.
};

struct PlexInput {
  const IonTable& table;
  std::span<const PeptideIndex> peptideOfSpectrum;
  const Layout& layout;
  const std::vector<ChannelRole>& roles;
  const SummarizationOptions& options;
  const ProteinGroups& groups;  ///< Of the whole study.
};

/// Builds each fraction group's plex from its own spectra.
void buildPlexes(const PlexInput& input, std::vector<Plex>& plexes, std::vector<PlexLabels>& labels);

}  // namespace preciquant::isobaric
