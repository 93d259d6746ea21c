#pragma once

#include <span>
#include <vector>

#include "preciquant/core/model/Quantities.h"
#include "preciquant/core/model/Study.h"

namespace preciquant::quality {

/// Proteins by assays: the mean log2 deviation of a protein's ions from their own means. Unidentified data has its ions
/// as rows. A large study gives an even sample of its proteins.
AbundanceMatrix profilesOf(const Study& study, std::span<const double> intensity, const std::vector<bool>& isUsed);
AbundanceMatrix profilesOf(const ProteinMatrix& proteins, const std::vector<bool>& isUsed);

/// Takes each assay's median from it, and returns those.
std::vector<double> centreAssays(AbundanceMatrix& profiles);

}  // namespace preciquant::quality
