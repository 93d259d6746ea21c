#pragma once

#include <string>
#include <vector>
namespace preciquant {

/// What a set of runs has taught about its identified ions, so that later runs can be corrected against it.
struct IonReference {
  static constexpr int formatVersion = 1;

  struct Entry {
    int fraction = 1;
    std::string sequence;
    int charge = 0;
    double level = 0;     ///< log2
    double variance = 1;  ///< Of one log2 measurement.
    int runs = 0;         ///< That the level rests on.
  };

  std::vector<Entry> entries;
};

}  // namespace preciquant
