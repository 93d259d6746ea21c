#pragma once

#include <array>

#include "preciquant/core/model/Target.h"

namespace preciquant::extraction {

inline constexpr double isotopeSpacing =
    1.00287;  // Between that of 13C and those of 15N and 34S, as in an average peptide.

/// What an ion looks like in a scan.
struct Envelope {
  static constexpr int traced = 4;

  double mz = 0;  ///< Monoisotopic.
  int charge = 1;
  int first = 0;                        ///< The lightest isotope that is traced. Above 0 only for heavy peptides.
  std::array<double, traced> shares{};  ///< Of the whole pattern.
  int top = 0;

  /// From the residues' elements. Whatever else the mass holds counts as average peptide.
  static Envelope of(const Target& target);
  [[nodiscard]] double mzOf(double k) const {
    return mz + (first + k) * (first + k == 1 ? 1.0031 : isotopeSpacing) / charge;
  }

  /// The same, but traced from its second strongest isotope.
  [[nodiscard]] Envelope ledBySecond() const;
};

}  // namespace preciquant::extraction
