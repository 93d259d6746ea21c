#include "Reference.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/stats/Descriptive.h"
namespace preciquant::response {
namespace {

std::string_view sequenceOf(const Fraction& fraction, std::size_t ion) {
  return fraction.table->identifications.peptides[fraction.peptide[ion]].sequence;
}

int chargeOf(const Fraction& fraction, std::size_t ion) { return fraction.table->ions[fraction.ions[ion]].charge; }

/// One run cannot show how much a protein varies, so its own deviation stands for that.
void anchorAlone(Fraction& alone, std::span<const IonEstimate> ions, std::vector<ProteinEstimate>& proteins) {
  constexpr int steps = 8;
  std::vector<ProteinResidual> residuals = proteinResiduals(alone, ions, alone.runs.front());
  double shift = 0;
  for (int step = 0; step < steps; ++step) shift = centreOfStable(residuals, proteins, shift);
  rescale(shift, residuals, alone.runs.front());
  for (const auto& [protein, mean, weight] : residuals)
    proteins[protein].variance = std::max(stats::square(mean) - 1 / weight, leastShareOfSpread / weight);
}

}  // namespace

void addToReference(Fraction& fraction, int number, IonReference& reference) {
  const auto [ions, proteins] = estimateAlone(fraction);
  std::map<std::pair<std::string_view, int>, std::size_t> fullest;
  for (std::size_t i = 0; i < ions.size(); ++i) {
    if (fraction.informative[i] == 0 || fraction.peptide[i] == noIndex) continue;
    std::size_t& kept = fullest.try_emplace({sequenceOf(fraction, i), chargeOf(fraction, i)}, i).first->second;
    if (fraction.runCount[i] > fraction.runCount[kept]) kept = i;
  }
  for (const auto& [key, i] : fullest) {
    const double stability = fraction.protein[i] == noIndex ? 0 : proteins[fraction.protein[i]].stability;
    reference.entries.push_back(
        {number, std::string(key.first), key.second, ions[i].level, ions[i].variance, fraction.runCount[i], stability});
  }
}

ReferenceIndex::ReferenceIndex(const IonReference& reference) {
  std::vector<double> variances;
  for (const IonReference::Entry& entry : reference.entries) {
    entries_[{entry.fraction, entry.sequence, entry.charge}] = &entry;
    variances.push_back(entry.variance);
  }
  steadyVariance_ = stats::quantile(std::move(variances), steadyShare);
}

void ReferenceIndex::correct(Fraction& alone, int number, const IonRoles& roles,
                             const CorrectionOptions& options) const {
  RunData& run = alone.runs.front();
  std::unordered_map<const IonReference::Entry*, std::size_t> strongest;
  for (std::size_t k = 0; k < run.size(); ++k) {
    const IonIndex ion = run.ion[k];
    if (alone.peptide[ion] == noIndex || roles.excluded[alone.ions[ion]]) continue;
    const auto entry = entries_.find({number, sequenceOf(alone, ion), chargeOf(alone, ion)});
    if (entry == entries_.end()) continue;
    std::size_t& kept = strongest.try_emplace(entry->second, k).first->second;
    if (run.log2[k] > run.log2[kept]) kept = k;
  }
  run.model.sharedIons = strongest.size();
  run.model.fit = affordableFit(strongest.size(), options);
  if (run.model.fit == RunResponse::Fit::Unchanged) {
    throw IncompatibleInput(
        "The run " + inQuotes(alone.table->columns[run.column].run) +
        " has fewer than 3 identified ions in common with fraction " + std::to_string(number) +
        " of the reference. Check its identifications, their notation, and the design's fractions.");
  }

  std::vector<IonEstimate> ions(alone.ions.size());
  std::vector<double> ratios;
  std::vector<ProteinEstimate> proteins(alone.proteinCount, {0, 0});
  for (const auto& [entry, k] : strongest) {
    // The level has an error of its own.
    const double variance = entry->variance * (1 + 1.0 / entry->runs);
    ions[run.ion[k]] = {entry->level, variance, 1 / variance};
    ratios.push_back(run.log2[k] - entry->level);
    // Format 1 has no stabilities. Its variances hold the proteins' changes, and so tell them roughly.
    const double stability = isMissing(entry->stability)
                                 ? stabilityOf(entry->variance, steadyVariance_, std::max(1, entry->runs - 1))
                                 : entry->stability;
    if (const std::uint32_t protein = alone.protein[run.ion[k]]; protein != noIndex)
      proteins[protein].stability = std::max(proteins[protein].stability, stability);
  }
  std::ranges::fill(run.response, stats::medianInPlace(ratios));
  run.ownChange.assign(run.size(), 0);
  const Terms terms = termsFor(alone, ions, options);
  for (int round = 0; round < fitRounds; ++round) {
    anchorAlone(alone, ions, proteins);
    predictOwnChanges(alone, ions, proteins, run);
    for (std::size_t k = 0; k < run.size(); ++k) {
      if (IonEstimate& ion = ions[run.ion[k]]; ion.weight == 0)
        ion.level = run.log2[k] - run.response[k] - run.ownChange[k];
    }
    fitRun(alone, ions, terms, run);
  }
  anchorAlone(alone, ions, proteins);
  std::vector<double> scores;
  scores.reserve(strongest.size());
  for (const auto& [entry, k] : strongest)
    scores.push_back((run.log2[k] - run.response[k] - run.ownChange[k] - entry->level) *
                     std::sqrt(ions[run.ion[k]].weight));
  run.model.misfit = stats::robustSd(std::move(scores));
  run.releaseWorkspace();
}

}  // namespace preciquant::response
