#pragma once

#include <array>
#include <string>
#include <vector>

namespace preciquant {

/// One spectrum.
struct Scan {
  enum class Kind { Unknown, Centroid, Profile };

  double rt = 0;  ///< Seconds.
  Kind kind = Kind::Unknown;
  std::vector<double> mz;  ///< Ascending.
  std::vector<double> intensity;
  double voltage = 0;  ///< Of FAIMS, or 0.

  // Only of an MS2 spectrum.
  std::string id{};
  double precursorMz = 0;
  int precursorCharge = 0;
  bool isEtd = false;
};

/// The isotope peaks of one charge state of a peptide, over its elution.
struct DetectedFeature {
  struct Isotope {
    double rtFrom;
    double rtTo;
    double mzFrom;
    double mzTo;
  };

  double mz = 0;  ///< Monoisotopic.
  double rt = 0;  ///< Of the apex.
  int charge = 0;
  double area = 0;   ///< Intensity times seconds, of the whole isotope pattern.
  double width = 0;  ///< Seconds, at half height.
  double score = 0;
  std::vector<Isotope> isotopes;
  double voltage = 0;
};

/// The expected heights of A to A+9, each over that of A, for masses in steps of `massStep` from 0.
struct IsotopeProfiles {
  using Ratios = std::array<double, 10>;
  static constexpr double massStep = 25;

  std::vector<Ratios> byMass;
};

}  // namespace preciquant
