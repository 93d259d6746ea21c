#pragma once

#include <map>
#include <tuple>

#include "Joint.h"

namespace preciquant::response {

/// Adds the fraction's identified ions. Of two ions with one peptide and charge, the one in more runs is kept.
void addToReference(Fraction& fraction, int number, IonReference& reference);

class ReferenceIndex {
 public:
  explicit ReferenceIndex(const IonReference& reference);

  /// Fits a fraction that holds a single run, so that no other run can influence it.
  void correct(Fraction& alone, int number, const IonRoles& roles, const CorrectionOptions& options) const;

 private:
  std::map<std::tuple<int, std::string_view, int>, const IonReference::Entry*> entries_;
  double steadyVariance_;
};

}  // namespace preciquant::response
