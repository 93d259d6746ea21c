#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Quantities.h"

/// Protein profiles: how a protein is distributed over the conditions, from peptides that are weighted by how well
/// they agree with the rest.
namespace preciquant::proteoprofile {

struct ProteinProfile {
  GroupIndex group = noIndex;
  std::vector<std::uint32_t> peptides;  ///< Rows of the peptide matrix.
  Eigen::VectorXd weights;              ///< They sum to 1.
  AbundanceMatrix peptideShares;        ///< Peptides by conditions. Each row sums to 1.
  Eigen::RowVectorXd shares;            ///< They sum to 1.
};

/// `intensities` is peptides by conditions, with 0 where a peptide was not seen. Each peptide is seen somewhere.
ProteinProfile profileProtein(const AbundanceMatrix& intensities);

/// Averages the replicates, and profiles each protein that has at least `leastPeptides` unique peptides.
std::vector<ProteinProfile> profileProteins(const PeptideMatrix& peptides, std::size_t groupCount,
                                            const Levels& conditions, int leastPeptides);

/// a / b where a is the larger, and else -b / a. `missing` if either is 0.
double signedFoldChange(double a, double b);

/// Each assay's weighted mean of the peptides that it has, each relative to its own mean. On the scale of their sum.
ProteinMatrix profileMatrix(const std::vector<ProteinProfile>& profiles, const PeptideMatrix& peptides,
                            const ProteinGroups& groups, const std::vector<std::string>& assays);

}  // namespace preciquant::proteoprofile
