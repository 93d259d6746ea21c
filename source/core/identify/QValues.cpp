#include "preciquant/core/identify/QValues.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "preciquant/core/identify/BestHits.h"

namespace preciquant {
namespace {

struct RankedPsm {
  double badness;
  double errors;  ///< That it stands for among the targets.
  bool isTarget;
  Psm* psm;
};

void assignQValues(std::vector<RankedPsm> ranked) {
  std::ranges::stable_sort(ranked, {}, &RankedPsm::badness);
  std::vector<double> rates;
  double errors = 0;
  double targets = 0;
  for (const RankedPsm& entry : ranked) {
    errors += entry.errors;
    if (entry.isTarget) ++targets;
    rates.push_back(errors / std::max(1.0, targets));
  }
  double qValue = 1;
  for (std::size_t k = ranked.size(); k-- > 0;) {
    // No threshold can part equal scores.
    if (k + 1 == ranked.size() || ranked[k].badness != ranked[k + 1].badness) qValue = std::min(qValue, rates[k]);
    ranked[k].psm->qValue = qValue;
  }
}

/// The PSMs of one search of one run.
void estimateWithin(const std::vector<Psm*>& psms, const Identifications& identifications, Summary& summary) {
  std::vector<RankedPsm> byScore;
  std::vector<RankedPsm> byProbability;
  const double sign = identifications.scoreTypes[psms.front()->scoreType].higherIsBetter ? -1 : 1;
  for (Psm* psm : psms) {
    const bool isDecoy = judge(*psm, identifications, {}) == PsmVerdict::Decoy;
    byScore.push_back({sign * psm->score, isDecoy ? 1.0 : 0.0, !isDecoy, psm});
    const double probability = isMissing(psm->errorProbability) ? 1 : psm->errorProbability;
    byProbability.push_back({probability, probability, true, psm});
  }
  if (!std::ranges::all_of(byScore, &RankedPsm::isTarget)) {
    assignQValues(std::move(byScore));
    summary.changed("identifications whose q-values were computed from the decoys", psms.size());
  } else if (std::ranges::any_of(psms, [](const Psm* psm) { return !isMissing(psm->errorProbability); })) {
    assignQValues(std::move(byProbability));
    summary.changed("identifications whose q-values were computed from their error probabilities", psms.size());
  } else {
    summary.warn(
        "Some search results have no q-values, no decoys and no error probabilities, so -max_q_value cannot apply and "
        "all their best hits are used. Make sure that they were filtered before.");
  }
}

}  // namespace

void estimateQValues(Identifications& identifications, Summary& summary) {
  std::map<std::tuple<std::ptrdiff_t, ColumnIndex, std::uint16_t>, std::vector<Psm*>> searches;
  const std::vector<std::size_t>& starts = identifications.firstPsmOfFile;
  for (std::size_t p = 0; p < identifications.psms.size(); ++p) {
    Psm& psm = identifications.psms[p];
    if (psm.peptide == noIndex || !isMissing(psm.qValue) || isMissing(psm.score)) continue;
    const std::string& scoreName = identifications.scoreTypes[psm.scoreType].name;
    if (scoreName == identifications.scoreTypes.front().name) continue;  // From a table, which had no scores.
    searches[{std::ranges::upper_bound(starts, p) - starts.begin(), psm.column, psm.scoreType}].push_back(&psm);
  }
  for (const auto& [key, psms] : searches) estimateWithin(psms, identifications, summary);
}

}  // namespace preciquant
