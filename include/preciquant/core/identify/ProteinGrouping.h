#pragma once

#include <span>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Annotation.h"

/// One protein group for each peptide.
namespace preciquant {

/// Takes the stated groups if there are any. Otherwise proteins with the same peptides, or a subset of them,
/// form one group. Only the peptides in `used` count as evidence, and their modifications are ignored.
ProteinGroups groupProteins(const Identifications& identifications, std::span<const PeptideIndex> used,
                            std::span<const StatedGroup> stated, Summary& summary);

/// `resolvePeptides`, and then `groupProteins`.
Annotation annotate(const Identifications& identifications, std::size_t ionCount, const IdentificationFilter& filter,
                    Summary& summary);

}  // namespace preciquant
