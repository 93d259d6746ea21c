#pragma once

#include "preciquant/core/model/IonReference.h"
#include "preciquant/core/model/Quantities.h"

/// Protein abundances from label-free peptide ions.
namespace preciquant::rollup {

enum class ProteinMethod {
  RobustFit,    ///< log2 intensity = ion + assay, with learnt precisions and Student-t errors. Linear in assays.
  RatioMatrix,  ///< As published: median ratios for each pair of assays, then geometric means.
};

struct RollupOptions {
  ProteinMethod method = ProteinMethod::RobustFit;
  int leastPeptides = 2;       ///< Distinct unique sequences, over the whole study.
  bool keepsOxidised = false;  ///< Oxidised and deamidated forms follow the handling of a sample, and not the protein.
  void validate() const;
};

struct RollupResult {
  ProteinMatrix proteins;  ///< On the scale of the sum of the protein's ions.
  Summary summary;
};

/// An assay that no chain of shared ions joins to a protein's other assays gets no value for it.
RollupResult rollUp(const PeptideMatrix& peptides, const ProteinGroups& groups, const std::vector<std::string>& assays,
                    const RollupOptions& options, const Progress& progress = {});

/// Each ion's part in its protein, as `rollUp` fits it. A protein with one peptide is included.
std::vector<IonReference::Share> sharesOf(const PeptideMatrix& peptides, const ProteinGroups& groups,
                                          const RollupOptions& options);

/// Proteins on the scale that the shares fix, so that an assay's values depend on no other assay. The shares also say
/// which ions belong to which protein, and how many peptides it has. Other ions are left out, and counted.
RollupResult rollUpByShares(const PeptideMatrix& peptides, std::span<const IonReference::Share> shares,
                            const std::vector<std::string>& assays, const RollupOptions& options);

}  // namespace preciquant::rollup
