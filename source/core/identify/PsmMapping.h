#pragma once

#include <span>
#include <string>
#include <vector>

#include "preciquant/core/model/IonTable.h"

/// Attaches search results that came in their own file to the signals that they identify.
namespace preciquant {

struct MappingTolerance {
  double ppm = 20;
  double seconds = 30;  ///< From a signal's apex.
  void validate() const;
};

/// A PSM of a known run that has no owner yet.
struct LoosePsm {
  std::uint32_t psm = 0;  ///< Its index in `Identifications::psms`.
  std::string spectrum;   ///< May be empty.
};

/// The PSMs of one run in a file of search results.
struct SearchedRun {
  std::string file;
  std::string spectraPath;  ///< Empty where the file does not name the run.
  std::vector<LoosePsm> psms;
};

/// Gives each PSM the closest feature of its run and charge within the tolerance.
void mapPsms(FeatureSet& features, std::span<const LoosePsm> psms, const MappingTolerance& tolerance);

/// The same for ions. A spectrum reference that an ion of the run has takes precedence over the position.
void mapPsms(IonTable& table, std::span<const LoosePsm> psms, const MappingTolerance& tolerance);

}  // namespace preciquant
