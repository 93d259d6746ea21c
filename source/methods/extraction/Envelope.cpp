#include "Envelope.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/model/Masses.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant::extraction {
namespace {

/// The expected numbers of atoms that are one and two units heavier.
std::pair<double, double> heavyAtomsOf(const Target& target) {
  // From A to Z.
  constexpr std::array<double, 26> carbons{3, 0,  3, 4, 5, 9, 2, 6, 6, 6,  6, 6, 5,
                                           4, 12, 5, 5, 6, 3, 4, 3, 5, 11, 0, 9, 0};
  constexpr std::array<double, 26> nitrogens{1, 0, 1, 1, 1, 1, 1, 3, 1, 1, 2, 1, 1,
                                             2, 3, 1, 2, 4, 1, 1, 1, 1, 2, 0, 1, 0};
  const auto sequence = Sequence::parse(target.sequence);
  double rest = (target.mz - protonMass) * std::abs(target.charge);
  double one = 0;
  double two = 0.0000273 * rest;  // 18O
  for (const char residue : sequence ? sequence->residues : "") {
    const double sulphur = residue == 'C' || residue == 'M' ? 1 : 0;

    one += 0.01082 * carbons.at(residue - 'A') + 0.00365 * nitrogens.at(residue - 'A') + 0.0079 * sulphur +
           0.000013 * residueMass(residue);
    two += 0.0447 * sulphur;
    rest -= residueMass(residue);
  }
  return {std::max(0.01, one + 0.00054 * rest), two};
}

}  // namespace

Envelope Envelope::of(const Target& target) {
  const auto [one, two] = heavyAtomsOf(target);
  // Both numbers are Poisson, for which Panjer's recursion gives the distribution of their sum.
  std::array<double, 24> pattern{std::exp(-one - two)};
  for (std::size_t k = 1; k < pattern.size(); ++k)
    pattern[k] = (one * pattern[k - 1] + (k > 1 ? 2 * two * pattern[k - 2] : 0)) / static_cast<double>(k);
  const auto top = static_cast<int>(std::ranges::max_element(pattern) - pattern.begin());
  Envelope envelope{target.mz, std::max(1, std::abs(target.charge)),
                    std::clamp(top - 1, 0, static_cast<int>(pattern.size()) - traced)};
  std::copy_n(pattern.begin() + envelope.first, traced, envelope.shares.begin());
  envelope.top = top - envelope.first;
  return envelope;
}

Envelope Envelope::ledBySecond() const {
  Envelope other = *this;
  other.top = top > 0 && (top + 1 == traced || shares[top - 1] > shares[top + 1]) ? top - 1 : top + 1;
  return other;
}

}  // namespace preciquant::extraction
