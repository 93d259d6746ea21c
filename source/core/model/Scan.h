#pragma once

#include <array>
#include <vector>

namespace preciquant {

/// One MS1 spectrum.
struct Scan {
  enum class Kind { Unknown, Centroid, Profile };

  double rt = 0;  ///< Seconds.
  Kind kind = Kind::Unknown;
  std::vector<double> mz;  ///< Ascending.
  std::vector<double> intensity;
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
};

/// The expected heights of A to A+9, each over that of A, for masses in steps of `massStep` from 0.
struct IsotopeProfiles {
  using Ratios = std::array<double, 10>;
  static constexpr double massStep = 25;

  std::vector<Ratios> byMass;
};

}  // namespace preciquant
