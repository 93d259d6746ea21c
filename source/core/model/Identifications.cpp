#include "preciquant/core/model/Identifications.h"

#include <algorithm>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Error.h"

namespace preciquant {

ProteinIndex Identifications::addProtein(std::string_view accession) {
  const auto [index, isNew] = accessions_.add(accession);
  if (isNew) proteins.push_back({std::string(accession)});
  return index;
}

PeptideIndex Identifications::addPeptide(std::string_view sequence, std::span<const ProteinIndex> itsProteins) {
  std::string key;
  if (keepsProteinListsApart) {
    std::vector<ProteinIndex> sorted(itsProteins.begin(), itsProteins.end());
    sortUnique(sorted);
    key = sequence;
    for (const ProteinIndex protein : sorted) key.append(1, '\0').append(std::to_string(protein));
  }
  const auto [index, isNew] = sequences_.add(keepsProteinListsApart ? key : sequence);
  if (isNew) peptides.push_back({std::string(sequence), {}});
  std::vector<ProteinIndex>& known = peptides[index].proteins;
  for (const ProteinIndex protein : itsProteins) {
    const auto place = std::ranges::lower_bound(known, protein);
    if (place == known.end() || *place != protein) known.insert(place, protein);
  }
  return index;
}

std::uint16_t Identifications::addScoreType(std::string_view name, bool higherIsBetter) {
  constexpr std::size_t most = 1000;
  std::size_t index = 0;
  while (index < scoreTypes.size() &&
         (scoreTypes[index].name != name || scoreTypes[index].higherIsBetter != higherIsBetter)) {
    ++index;
  }
  if (index == most) throw IncompatibleInput("The identifications have more than 1000 different score types.");
  if (index == scoreTypes.size()) scoreTypes.push_back({std::string(name), higherIsBetter});
  return static_cast<std::uint16_t>(index);
}

std::vector<StatedGroup> Identifications::groupsStatedWith(std::span<const std::uint32_t> somePsms) const {
  std::vector<bool> involved(firstPsmOfFile.size() + 1);
  for (const std::uint32_t psm : somePsms)
    involved[std::ranges::upper_bound(firstPsmOfFile, psm) - firstPsmOfFile.begin()] = true;
  std::vector<StatedGroup> groups;
  std::ranges::copy_if(statedGroups, std::back_inserter(groups),
                       [&](const StatedGroup& group) { return involved[group.file]; });
  return groups;
}

bool isQValueName(std::string_view scoreName) {
  if (scoreName.ends_with("_score")) scoreName.remove_suffix(std::string_view("_score").size());
  if (scoreName == "MS:1001491" || scoreName == "MS:1002354" || scoreName == "MS:1002054") return true;
  return (scoreName.ends_with("alue") || scoreName.ends_with("ALUE")) && looseName(scoreName).ends_with("qvalue");
}

double errorProbabilityOf(std::string_view scoreName, double score) {
  if (scoreName.ends_with("_score")) scoreName.remove_suffix(std::string_view("_score").size());
  if (!(score >= 0 && score <= 1)) return missing;
  const std::string name = looseName(scoreName);
  if (name == "pep" || name == "posteriorerrorprobability" || name == "percolatorpep" || name == "ms1001493")
    return score;
  return name == "posteriorprobability" || name == "peptideprophetprobability" ? 1 - score : missing;
}

}  // namespace preciquant
