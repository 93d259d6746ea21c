#pragma once

#include <vector>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Annotation.h"

/// From search results to one peptide for each ion.
namespace preciquant {

enum class PsmVerdict { Accepted, NoHit, Decoy, Contaminant, AboveQValueLimit };

PsmVerdict judge(const Psm& psm, const Identifications& identifications, const IdentificationFilter& filter);

/// Negative if `a` is the better match, positive if `b` is, and 0 if they tie or their scores do not compare.
int comparePsms(const Psm& a, const Psm& b, const Identifications& identifications);

/// The peptide of each ion or feature, or `noIndex`. Where accepted PSMs disagree the best one wins, then the
/// majority. A tie leaves the owner unidentified.
std::vector<PeptideIndex> resolvePeptides(const Identifications& identifications, std::size_t ownerCount,
                                          const IdentificationFilter& filter, Summary& summary);

}  // namespace preciquant
