#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"

namespace preciquant::intequan {

struct Transition {
  std::string protein;  ///< Empty for a peptide that is shared between protein groups.
  std::string peptide;  ///< Without its isotope label.
  int charge = 0;
  std::string fragment;
  double precursorMz = missing;
  double productMz = missing;

  [[nodiscard]] std::string precursor() const { return peptide + "_" + std::to_string(charge); }
  [[nodiscard]] std::string key() const { return precursor() + "_" + fragment; }
};

/// The peak areas of a targeted study: transitions by assays.
struct Areas {
  std::vector<Transition> transitions;  ///< By protein and key.
  AbundanceMatrix light;
  AbundanceMatrix heavy;
  std::vector<std::uint32_t> transitionOfIon;  ///< `noIndex` for an ion that is not used.
  std::vector<bool> isLightColumn;
  bool hasOnlyRatios = false;

  [[nodiscard]] bool hasHeavy() const { return !heavy.array().isNaN().all(); }
  /// The same transitions in some of the assays.
  [[nodiscard]] Areas subset(const std::vector<AssayIndex>& assays) const;
};

/// A run's first channel is the light one, and its last the heavy one. Both belong to the run's assay.
Areas collectAreas(const IonTable& table, const Annotation& annotation, const Layout& layout, Summary& summary);

/// The transition that a panel's row names, or `noIndex` if the data lacks it. Throws IncompatibleInput if several fit.
std::uint32_t findTransition(const Areas& areas, const std::string& name);

}  // namespace preciquant::intequan
