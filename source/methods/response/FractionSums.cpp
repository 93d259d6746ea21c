#include "FractionSums.h"

#include <map>

namespace preciquant::response {

FractionSums::FractionSums(const std::vector<Fraction>& fractions, const Layout& layout) : layout_(layout) {
  if (fractions.size() < 2) return;
  std::map<std::pair<PeptideIndex, int>, std::uint32_t> rows;
  for (const Fraction& fraction : fractions) {
    std::vector<std::uint32_t>& rowOfIon = rowOfIon_.emplace_back(fraction.ions.size(), noIndex);
    for (std::size_t i = 0; i < rowOfIon.size(); ++i) {
      if (fraction.peptide[i] == noIndex) continue;
      const int charge = fraction.table->ions[fraction.ions[i]].charge;
      rowOfIon[i] = rows.try_emplace({fraction.peptide[i], charge}, toIndex(rows.size())).first->second;
    }
  }
  rowCount_ = rows.size();
}

void FractionSums::substitute(std::vector<Fraction>& fractions) const {
  if (!hasFractions()) return;
  std::vector<std::vector<std::pair<std::size_t, RunData*>>> runsOfAssay(layout_.assays.size());
  for (std::size_t f = 0; f < fractions.size(); ++f) {
    for (RunData& run : fractions[f].runs) runsOfAssay[layout_.assayOfColumn[run.column]].emplace_back(f, &run);
  }
  const std::vector<double>& measured = fractions.front().table->measurements.intensity;
  const auto corrected = [&](const RunData& run, std::size_t k) {
    return measured[run.measurement[k]] * std::exp2(-run.response[k]);
  };
  parallelFor(runsOfAssay.size(), [&](std::size_t assay) {
    std::vector<double> sums(rowCount_);
    for (const auto& [f, run] : runsOfAssay[assay]) {
      for (std::size_t k = 0; k < run->size(); ++k) {
        if (const std::uint32_t row = rowOfIon_[f][run->ion[k]]; row != noIndex) sums[row] += corrected(*run, k);
      }
    }
    // An unidentified ion cannot be followed into other fractions, so it has little say beside those that can.
    constexpr float ofUnidentified = 0.1F;
    for (const auto& [f, run] : runsOfAssay[assay]) {
      constexpr int enoughIdentified = 50;
      const auto isIdentified = [&, own = f](IonIndex ion) { return rowOfIon_[own][ion] != noIndex; };
      run->share.assign(run->size(),
                        std::ranges::count_if(run->ion, isIdentified) >= enoughIdentified ? ofUnidentified : 1);
      for (std::size_t k = 0; k < run->size(); ++k) {
        const std::uint32_t row = rowOfIon_[f][run->ion[k]];
        if (row == noIndex) continue;
        run->share[k] = static_cast<float>(corrected(*run, k) / sums[row]);
        run->log2[k] = std::log2(sums[row]) + run->response[k];
      }
    }
  });
}

void scaleByMedians(std::vector<Fraction>& fractions, const FractionSums& sums) {
  constexpr int refinements = 8;  // Each leaves less than half of the error, since a voter holds half of its sum.
  for (int round = 0; round <= (sums.hasFractions() ? refinements : 0); ++round) {
    if (round > 0) sums.substitute(fractions);
    for (Fraction& fraction : fractions) scaleByMedians(fraction);
  }
}

}  // namespace preciquant::response
