#include "preciquant/core/model/Annotation.h"

#include <algorithm>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Error.h"

namespace preciquant {

void IdentificationFilter::validate() const {
  requireOption(maxQValue >= 0 && maxQValue <= 1, "max_q_value", "must be between 0 and 1.");
}

std::string accessionsOf(PeptideIndex peptide, const Identifications& identifications) {
  std::vector<std::string> accessions;
  for (const ProteinIndex index : identifications.peptides[peptide].proteins) {
    const Protein& protein = identifications.proteins[index];
    if (!protein.decoy) accessions.push_back(protein.accession);
  }
  sortUnique(accessions);
  return join(accessions, ";");
}

}  // namespace preciquant
