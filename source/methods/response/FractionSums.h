#pragma once

#include "Fraction.h"

namespace preciquant::response {

/// When the cuts between fractions move, an ion's intensity in one fraction says little of that run's response. Its sum
/// over the sample's fractions still does (Cox et al. 2014, doi:10.1074/mcp.M113.031591).
class FractionSums {
 public:
  FractionSums(const std::vector<Fraction>& fractions, const Layout& layout);

  [[nodiscard]] bool hasFractions() const { return rowCount_ > 0; }

  /// Replaces each run's `log2` by the corrected sum, as that run would measure it, and sets its `share` of the sum.
  void substitute(std::vector<Fraction>& fractions) const;

 private:
  const Layout& layout_;
  std::vector<std::vector<std::uint32_t>> rowOfIon_;  ///< By fraction. A row is a peptide at one charge.
  std::size_t rowCount_ = 0;
};

/// One factor a run, with which those sums agree between the samples.
void scaleByMedians(std::vector<Fraction>& fractions, const FractionSums& sums);

}  // namespace preciquant::response
