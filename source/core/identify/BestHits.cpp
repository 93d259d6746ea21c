#include "preciquant/core/identify/BestHits.h"

#include <algorithm>
#include <map>

#include "preciquant/core/base/Buckets.h"

namespace preciquant {
namespace {

PeptideIndex settleConflict(std::span<const std::uint32_t> psms, const Identifications& identifications) {
  const auto beats = [&](std::uint32_t a, std::uint32_t b) {
    return comparePsms(identifications.psms[a], identifications.psms[b], identifications) < 0;
  };
  const Psm& best = identifications.psms[*std::ranges::min_element(psms, beats)];
  std::map<PeptideIndex, std::pair<bool, int>> standing;  // Has a PSM as good as the best; votes.
  for (const std::uint32_t index : psms) {
    const Psm& psm = identifications.psms[index];
    auto& [isUnbeaten, votes] = standing[psm.peptide];
    isUnbeaten |= comparePsms(psm, best, identifications) <= 0;
    ++votes;
  }
  const auto leader = std::ranges::max_element(standing, {}, [](const auto& entry) { return entry.second; });
  const auto level = std::ranges::count(standing, leader->second, [](const auto& entry) { return entry.second; });
  return level == 1 ? leader->first : noIndex;
}

}  // namespace

PsmVerdict judge(const Psm& psm, const Identifications& identifications, const IdentificationFilter& filter) {
  if (psm.peptide == noIndex) return PsmVerdict::NoHit;
  const std::vector<ProteinIndex>& proteins = identifications.peptides[psm.peptide].proteins;
  const auto isDecoy = [&](ProteinIndex p) { return identifications.proteins[p].decoy; };
  const auto isContaminant = [&](ProteinIndex p) { return !isDecoy(p) && identifications.proteins[p].contaminant; };
  if (psm.decoy || (!proteins.empty() && std::ranges::all_of(proteins, isDecoy))) return PsmVerdict::Decoy;
  if (psm.qValue > filter.maxQValue) return PsmVerdict::AboveQValueLimit;
  return std::ranges::any_of(proteins, isContaminant) ? PsmVerdict::Contaminant : PsmVerdict::Accepted;
}

int comparePsms(const Psm& a, const Psm& b, const Identifications& identifications) {
  if (a.qValue < b.qValue) return -1;
  if (a.qValue > b.qValue) return 1;
  if (a.scoreType != b.scoreType || !std::islessgreater(a.score, b.score)) return 0;
  return (a.score > b.score) == identifications.scoreTypes[a.scoreType].higherIsBetter ? -1 : 1;
}

std::vector<PeptideIndex> resolvePeptides(const Identifications& identifications, std::size_t ownerCount,
                                          const IdentificationFilter& filter, Summary& summary) {
  filter.validate();
  const std::vector<Psm>& psms = identifications.psms;
  std::map<PsmVerdict, std::size_t> verdicts;
  std::vector<std::uint32_t> acceptedOwner(psms.size(), noIndex);
  std::size_t unassigned = 0;
  for (std::size_t i = 0; i < psms.size(); ++i) {
    const PsmVerdict verdict = judge(psms[i], identifications, filter);
    ++verdicts[verdict];
    if (verdict != PsmVerdict::Accepted) continue;
    acceptedOwner[i] = psms[i].owner;
    if (psms[i].owner == noIndex) ++unassigned;
  }

  const Buckets byOwner(ownerCount, acceptedOwner);
  std::vector<PeptideIndex> peptides(ownerCount, noIndex);
  std::size_t settled = 0;
  std::size_t tied = 0;
  for (std::size_t owner = 0; owner < ownerCount; ++owner) {
    const auto own = byOwner[owner];
    if (own.empty()) continue;
    peptides[owner] = psms[own.front()].peptide;
    if (std::ranges::all_of(own, [&](std::uint32_t i) { return psms[i].peptide == peptides[owner]; })) continue;
    peptides[owner] = settleConflict(own, identifications);
    ++(peptides[owner] == noIndex ? tied : settled);
  }

  summary.read("identifications", psms.size() - verdicts[PsmVerdict::NoHit]);
  summary.dropped("decoy identifications", verdicts[PsmVerdict::Decoy]);
  summary.dropped("identifications above the q-value limit", verdicts[PsmVerdict::AboveQValueLimit]);
  summary.dropped("identifications of contaminants", verdicts[PsmVerdict::Contaminant]);
  summary.dropped("identifications that belong to no measured signal", unassigned);
  summary.dropped("conflicting identifications that tie (left unidentified)", tied);
  summary.changed("conflicting identifications settled for the best hit", settled);
  return peptides;
}

}  // namespace preciquant
