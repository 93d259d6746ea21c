#include "preciquant/core/identify/ProteinGrouping.h"

#include <algorithm>
#include <map>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/DisjointSets.h"
#include "preciquant/core/identify/BestHits.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant {
namespace {

using IndexLists = std::vector<std::vector<std::uint32_t>>;

/// Which proteins have which unmodified sequences.
struct Evidence {
  std::vector<std::uint32_t> sequenceOfPeptide;
  IndexLists proteinsOfSequence;
  IndexLists sequencesOfProtein;
};

Evidence collectEvidence(const Identifications& identifications, std::span<const PeptideIndex> used) {
  Evidence evidence{
      std::vector(identifications.peptides.size(), noIndex), {}, IndexLists(identifications.proteins.size())};
  Dictionary sequences;
  for (const PeptideIndex index : used) {
    if (index == noIndex || evidence.sequenceOfPeptide[index] != noIndex) continue;
    const Peptide& peptide = identifications.peptides[index];
    const auto [sequence, isNew] = sequences.add(unmodified(peptide.sequence));
    if (isNew) evidence.proteinsOfSequence.emplace_back();
    evidence.sequenceOfPeptide[index] = sequence;
    for (const ProteinIndex protein : peptide.proteins) {
      if (identifications.proteins[protein].decoy) continue;
      evidence.proteinsOfSequence[sequence].push_back(protein);
      evidence.sequencesOfProtein[protein].push_back(sequence);
    }
  }
  for (auto& list : evidence.proteinsOfSequence) sortUnique(list);
  for (auto& list : evidence.sequencesOfProtein) sortUnique(list);
  return evidence;
}

std::vector<ProteinIndex> statedLeaders(const Identifications& identifications, std::span<const StatedGroup> stated) {
  DisjointSets sets(identifications.proteins.size());
  for (const StatedGroup& group : stated) {
    for (const ProteinIndex member : group.members) sets.unite(group.members.front(), member);
  }
  std::vector<ProteinIndex> leaders = indices(identifications.proteins.size());
  for (ProteinIndex& leader : leaders) leader = sets.find(leader);
  return leaders;
}

/// Each protein's leader: the first protein with a largest peptide set that covers its own. A protein that fits
/// under two different sets has only shared peptides, and gets `noIndex`.
std::vector<ProteinIndex> inferredLeaders(const Evidence& evidence) {
  const IndexLists& sequences = evidence.sequencesOfProtein;
  std::vector<ProteinIndex> leaders(sequences.size(), noIndex);
  const auto largestFirst = orderBy(sequences.size(), [&](ProteinIndex p) { return -std::ssize(sequences[p]); });
  for (const ProteinIndex protein : largestFirst) {
    const auto& own = sequences[protein];
    if (own.empty()) break;
    const auto rarest = std::ranges::min(own, {}, [&](auto s) { return evidence.proteinsOfSequence[s].size(); });
    int covers = 0;
    ProteinIndex leader = protein;
    for (const ProteinIndex other : evidence.proteinsOfSequence[rarest]) {
      if (leaders[other] != other || !std::ranges::includes(sequences[other], own)) continue;
      ++covers;
      leader = other;
    }
    leaders[protein] = covers > 1 ? noIndex : leader;
  }
  return leaders;
}

std::string groupName(std::span<const ProteinIndex> members, const Identifications& identifications,
                      const Evidence& evidence) {
  std::vector<std::pair<std::ptrdiff_t, std::string>> ranked;
  for (const ProteinIndex member : members) {
    const Protein& protein = identifications.proteins[member];
    if (!protein.decoy) ranked.emplace_back(-std::ssize(evidence.sequencesOfProtein[member]), protein.accession);
  }
  std::ranges::sort(ranked);
  std::string name;
  for (const auto& [rank, accession] : ranked) name += (name.empty() ? "" : ";") + accession;
  return name;
}

}  // namespace

ProteinGroups groupProteins(const Identifications& identifications, std::span<const PeptideIndex> used,
                            std::span<const StatedGroup> stated, Summary& summary) {
  const Evidence evidence = collectEvidence(identifications, used);
  const auto leaders = stated.empty() ? inferredLeaders(evidence) : statedLeaders(identifications, stated);
  summary.read("protein groups stated in the input", stated.size());

  std::vector<ProteinIndex> leaderOfSequence;
  std::size_t shared = 0;
  std::size_t orphans = 0;
  for (const auto& proteins : evidence.proteinsOfSequence) {
    const bool unique = !proteins.empty() && std::ranges::all_of(proteins, [&](ProteinIndex protein) {
      return leaders[protein] == leaders[proteins.front()];
    });
    leaderOfSequence.push_back(unique ? leaders[proteins.front()] : noIndex);
    if (!unique) ++(proteins.empty() ? orphans : shared);
  }
  summary.dropped("peptides shared between protein groups", shared);
  summary.dropped("peptides with no protein", orphans);

  const Buckets members(leaders.size(), leaders);
  std::vector<ProteinIndex> quantifiable = leaderOfSequence;
  std::erase(quantifiable, noIndex);
  sortUnique(quantifiable);
  std::map<std::string, ProteinIndex> byName;
  for (const ProteinIndex leader : quantifiable) byName[groupName(members[leader], identifications, evidence)] = leader;

  ProteinGroups groups;
  std::vector<GroupIndex> groupOfLeader(leaders.size(), noIndex);
  for (const auto& [name, leader] : byName) {
    groupOfLeader[leader] = toIndex(groups.names.size());
    groups.names.push_back(name);
  }
  for (const std::uint32_t sequence : evidence.sequenceOfPeptide) {
    const ProteinIndex leader = sequence == noIndex ? noIndex : leaderOfSequence[sequence];
    groups.groupOfPeptide.push_back(leader == noIndex ? noIndex : groupOfLeader[leader]);
  }
  return groups;
}

Annotation annotate(const Identifications& identifications, std::size_t ionCount, const IdentificationFilter& filter,
                    Summary& summary) {
  Annotation annotation{resolvePeptides(identifications, ionCount, filter, summary), {}};
  annotation.groups = groupProteins(identifications, annotation.peptideOfIon, identifications.statedGroups, summary);
  return annotation;
}

}  // namespace preciquant
