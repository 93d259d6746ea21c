#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/Types.h"

namespace preciquant {

/// An identified ion, to be looked for in every run of its fraction.
struct Target {
  std::string sequence;
  int charge = 0;
  int fraction = 1;
  double mz = missing;  ///< Monoisotopic.
  double rt = missing;  ///< On the scale that its fraction's runs share.
  int runs = 0;         ///< That identified its peptide.
  std::vector<std::string> proteins{};
};

inline constexpr int targetFormatVersion = 1;

/// An MS2 spectrum, and the one that was searched in its place.
struct ClusterMember {
  std::string run;
  std::string spectrum;
  double rt = 0;
  double mz = 0;
  int charge = 0;
  std::uint32_t cluster = 0;
  bool isRepresentative = false;
};

}  // namespace preciquant
