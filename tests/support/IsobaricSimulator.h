#pragma once

#include "preciquant/core/model/Quantities.h"
#include "support/Simulation.h"

namespace preciquant::simulation {

/// A study like that of Herbrich et al. The design's `outcome` depends on the proteins that start with "LINKED", its
/// `unrelated` on none, and the proteins that start with "CHANGED" are higher in its cases.
struct IsobaricOptions {
  std::size_t plexes = 6;
  std::size_t channels = 8;  ///< 4, 6, 8, 10, 11, 16 or 18.
  bool hasPool = false;      ///< In the first channel.
  std::size_t proteins = 200;
  double spectraPerProtein = 6;
  double biologicalSd = 0.4;        ///< log2. With 0, all samples are identical.
  double noise = 0.2;               ///< Of an average reporter, log2. Weak ones are noisier.
  double interferenceShare = 0.05;  ///< Spectra that a co-isolated peptide disturbs.
  double detectionLimit = 10;       ///< log2
  std::size_t linkedProteins = 3;
  std::size_t changedProteins = 0;
  std::uint64_t seed = 1;
};

struct IsobaricStudy : Study {
  AbundanceMatrix log2Truth;  ///< Proteins, in the order of `table.identifications.proteins`, by assays.
};

/// A plex depends only on the seed and its number, so a larger study starts with the plexes of a smaller one.
IsobaricStudy simulateIsobaric(const IsobaricOptions& options, std::size_t firstPlex = 0);

}  // namespace preciquant::simulation
