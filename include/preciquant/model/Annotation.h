#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "preciquant/model/Identifications.h"
#include "preciquant/model/Summary.h"

/// From search results to one peptide for each ion, and one protein group for each peptide.
namespace preciquant {

struct IdentificationFilter {
  double maxQValue = 0.01;  ///< Applies to the PSMs that have a q-value.
  void validate() const;
};

enum class PsmVerdict { Accepted, NoHit, Decoy, Contaminant, AboveQValueLimit };

PsmVerdict judge(const Psm& psm, const Identifications& identifications, const IdentificationFilter& filter);

/// Negative if `a` is the better match, positive if `b` is, and 0 if they tie or their scores do not compare.
int comparePsms(const Psm& a, const Psm& b, const Identifications& identifications);

/// The peptide of each ion or feature, or `noIndex`. Where accepted PSMs disagree the best one wins, then the
/// majority. A tie leaves the owner unidentified.
std::vector<PeptideIndex> resolvePeptides(const Identifications& identifications, std::size_t ownerCount,
                                          const IdentificationFilter& filter, Summary& summary);

struct ProteinGroups {
  std::vector<std::string> names;          ///< Accessions joined by ';', the leading ones first. Ascending.
  std::vector<GroupIndex> groupOfPeptide;  ///< `noIndex` for a peptide that is shared, unused or has no protein.
};

/// Takes the stated groups if there are any. Otherwise proteins with the same peptides, or a subset of them,
/// form one group. Only the peptides in `used` count as evidence, and their modifications are ignored.
ProteinGroups groupProteins(const Identifications& identifications, std::span<const PeptideIndex> used,
                            std::span<const StatedGroup> stated, Summary& summary);

struct Annotation {
  std::vector<PeptideIndex> peptideOfIon;
  ProteinGroups groups;

  [[nodiscard]] GroupIndex groupOfIon(IonIndex ion) const {
    return peptideOfIon[ion] == noIndex ? noIndex : groups.groupOfPeptide[peptideOfIon[ion]];
  }
};

Annotation annotate(const Identifications& identifications, std::size_t ionCount, const IdentificationFilter& filter,
                    Summary& summary);

/// A peptide's target accessions, sorted and joined by ';'.
std::string accessionsOf(PeptideIndex peptide, const Identifications& identifications);

}  // namespace preciquant
