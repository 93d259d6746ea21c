#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/methods/isobaric/Sweep.h"

/// A whole isobaric study: filters each plex's spectra, groups its proteins, sweeps it, and joins the plexes' results.
namespace preciquant::isobaric {

enum class AcrossPlexes {
  None,       ///< Each plex is relative to the centre of its own samples.
  Reference,  ///< Each is relative to the mean of its reference channels.
};

struct SummarizationOptions {
  SweepOptions sweep;
  double leastPurity = 0;
  double leastIntensity = 0;  ///< Of a spectrum's mean reporter.
  int leastSpectra = 1;       ///< Of a protein in a plex.
  AcrossPlexes acrossPlexes = AcrossPlexes::None;
  void validate() const;
};

struct Summarization {
  ProteinMatrix proteins;          ///< Relative to the centre of the plex, or to its pool.
  AbundanceMatrix standardErrors;  ///< log2
  AbundanceMatrix spectrumCounts;
  PeptideMatrix peptides;
  std::vector<double> loadingShift;          ///< log2, by assay. The samples of a plex have a mean of 0.
  std::vector<double> missingShare;          ///< By assay, of the identified spectra.
  std::vector<stats::Curve> varianceTrends;  ///< By plex.
  Summary summary;
};

/// A plex is a fraction group. Throws IncompatibleInput if the data is not isobaric, or if no spectrum can be used.
Summarization summarize(const IonTable& table, std::span<const PeptideIndex> peptideOfSpectrum, const Layout& layout,
                        const std::vector<ChannelRole>& roles, const SummarizationOptions& options,
                        const Progress& progress = {});

/// Each measurement on its own scale, without its channel's loading.
std::vector<double> correctLoading(const IonTable& table, const Layout& layout, const Summarization& result);

/// Warns if the plexes differ so much in their conditions that values relative to their centres mislead.
void checkMakeUp(const AssayTable& assays, const Levels& conditions, const std::vector<ChannelRole>& roles,
                 const SummarizationOptions& options, Summary& summary);

}  // namespace preciquant::isobaric
