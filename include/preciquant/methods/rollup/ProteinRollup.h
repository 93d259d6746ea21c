#pragma once

#include "preciquant/core/model/Quantities.h"

/// Protein abundances from label-free peptide ions.
namespace preciquant::rollup {

enum class ProteinMethod {
  RobustFit,    ///< log2 intensity = ion + assay, with learnt precisions and Student-t errors. Linear in assays.
  RatioMatrix,  ///< As published: median ratios for each pair of assays, then geometric means.
};

struct RollupOptions {
  ProteinMethod method = ProteinMethod::RobustFit;
  int leastPeptides = 2;  ///< Distinct unique sequences, over the whole study.
  void validate() const;
};

struct RollupResult {
  ProteinMatrix proteins;  ///< On the scale of the sum of the protein's ions.
  Summary summary;
};

/// An assay that no chain of shared ions joins to a protein's other assays gets no value for it.
RollupResult rollUp(const PeptideMatrix& peptides, const ProteinGroups& groups, const std::vector<std::string>& assays,
                    const RollupOptions& options, const Progress& progress = {});

}  // namespace preciquant::rollup
