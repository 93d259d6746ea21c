#include "support/Simulation.h"

namespace preciquant::simulation {

std::string peptideSequence(std::size_t serial, stats::Random& random) {
  constexpr std::string_view residues = "ADEFGHLPSTVWY";
  std::string sequence;
  for (int place = 0; place < 6; ++place, serial /= residues.size()) sequence += residues[serial % residues.size()];
  for (std::size_t extra = 1 + random.below(8); extra > 0; --extra) sequence += residues[random.below(residues.size())];
  return sequence + (random.chance(0.5) ? 'K' : 'R');
}

std::string numbered(const std::string& prefix, std::size_t number, std::size_t digits) {
  const std::string text = std::to_string(number);
  return prefix + std::string(digits - std::min(digits, text.size()), '0') + text;
}

void identify(Identifications& identifications, std::uint32_t owner, ColumnIndex column, const std::string& sequence,
              const std::string& accession, const Ion& position) {
  const ProteinIndex protein = identifications.addProtein(accession);
  identifications.psms.push_back({.peptide = identifications.addPeptide(sequence, {&protein, 1}),
                                  .owner = owner,
                                  .column = column,
                                  .scoreType = identifications.addScoreType("q-value", false),
                                  .charge = static_cast<std::int8_t>(position.charge),
                                  .score = 0.001,
                                  .qValue = 0.001,
                                  .rt = position.rt,
                                  .mz = position.mz});
}

Layout Study::layout() const {
  Summary unused;
  return applyDesign(table.columns, design(), unused);
}

}  // namespace preciquant::simulation
