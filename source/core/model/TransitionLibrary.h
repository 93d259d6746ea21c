#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/Types.h"

namespace preciquant {

/// One entry of an assay library, as TraML or OpenSWATH's table gives it.
struct LibraryTransition {
  std::string id;
  std::string precursorId;  ///< What a peak group's `PeptideRef` names.
  std::string sequence;
  std::vector<std::string> proteins{};
  int charge = 0;
  std::string labelType{};   ///< May be empty.
  std::string groupLabel{};  ///< Shared by a light and a heavy precursor, or itself "heavy".
  std::string fragment{};    ///< Such as "y7_1". May be empty.
  double precursorMz = missing;
  double productMz = missing;
  bool decoy = false;
};

/// A library whose heavy transitions have found their light partners.
struct TransitionLibrary {
  struct Entry : LibraryTransition {
    bool isHeavy = false;
    std::uint32_t pair = 0;  ///< The light partner's index, or its own.
  };

  std::string source;
  std::vector<Entry> entries;

  /// Partners are found by ids that differ only in "light" and "heavy", or by fragment, or by the shift in m/z.
  static TransitionLibrary pairUp(std::string source, std::vector<LibraryTransition> transitions);
};

}  // namespace preciquant
