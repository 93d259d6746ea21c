#pragma once

#include "preciquant/methods/proteoprofile/Profiles.h"
#include "preciquant/methods/rollup/ProteinRollup.h"

namespace preciquant::proteoprofile {

/// Profiles that agree with the protein matrix. In the published ones an absent signal counts as 0, so a peptide or
/// charge state that one condition lacks looks like a change. Here it is missing, and so is the share of a condition
/// that has no value at all. `peptides` has unmodified sequences, and `ions` their charge states and forms.
std::vector<ProteinProfile> fitProfiles(const ProteinMatrix& proteins, const PeptideMatrix& peptides,
                                        const PeptideMatrix& ions, const ProteinGroups& groups,
                                        const Levels& conditions, const rollup::RollupOptions& options);

}  // namespace preciquant::proteoprofile
