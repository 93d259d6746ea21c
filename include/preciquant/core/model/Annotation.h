#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Identifications.h"

/// Which peptide each ion is, and which protein group each peptide belongs to.
namespace preciquant {

struct IdentificationFilter {
  double maxQValue = 0.01;  ///< Applies to the PSMs that have a q-value.
  void validate() const;
};

struct ProteinGroups {
  std::vector<std::string> names;          ///< Accessions joined by ';', the leading ones first. Ascending.
  std::vector<GroupIndex> groupOfPeptide;  ///< `noIndex` for a peptide that is shared, unused or has no protein.
};

struct Annotation {
  std::vector<PeptideIndex> peptideOfIon;
  ProteinGroups groups;

  [[nodiscard]] GroupIndex groupOfIon(IonIndex ion) const {
    return peptideOfIon[ion] == noIndex ? noIndex : groups.groupOfPeptide[peptideOfIon[ion]];
  }
};

/// A peptide's target accessions, sorted and joined by ';'.
std::string accessionsOf(PeptideIndex peptide, const Identifications& identifications);

}  // namespace preciquant
