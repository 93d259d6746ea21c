#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/Types.h"
namespace preciquant {

/// What a set of runs has taught about its identified ions, so that later runs can be corrected against it.
struct IonReference {
  static constexpr int formatVersion = 2;

  struct Entry {
    int fraction = 1;
    std::string sequence;
    int charge = 0;
    double level = 0;            ///< log2
    double variance = 1;         ///< Of one log2 measurement.
    int runs = 0;                ///< That the level rests on.
    double stability = missing;  ///< Its protein's weight in a run's scale. Format 1 has none.
  };

  /// The part that an ion has in its protein, summed over the fractions.
  struct Share {
    std::string protein;
    std::string sequence;
    int charge = 0;
    double log2 = 0;  ///< Of the ion over the protein.
    double variance = 1;
  };

  std::vector<Entry> entries;
  std::vector<Share> shares{};  ///< By protein. Format 1 has none.
};

}  // namespace preciquant
