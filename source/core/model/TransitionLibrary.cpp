#include "preciquant/core/model/TransitionLibrary.h"

#include <algorithm>
#include <map>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant {
namespace {

using Entry = TransitionLibrary::Entry;

bool endsWithLabel(std::string_view id, std::string_view label) {
  return id.size() > label.size() && lowerCase(id).ends_with(label) &&
         contains("._-", id.substr(id.size() - label.size() - 1, 1));
}

std::string_view withoutLabel(std::string_view id) {
  return endsWithLabel(id, "heavy") || endsWithLabel(id, "light") ? id.substr(0, id.size() - 6) : id;
}

bool isHeavyEntry(const Entry& entry) {
  if (withoutLabel(entry.id) != entry.id) return endsWithLabel(entry.id, "heavy");
  if (!entry.labelType.empty()) return lowerCase(entry.labelType) != "light";
  return lowerCase(entry.groupLabel) == "heavy" || endsWithLabel(entry.precursorId, "heavy") ||
         withoutIsotopeLabels(entry.sequence) != entry.sequence;
}

/// Ids such as "B2MG.VNHVTLSQPK.3.y5.1.light" name the fragment and its charge.
std::string fragmentInId(const Entry& entry) {
  const std::vector<std::string_view> parts = split(entry.id, "._/^");
  for (std::size_t p = 0; p < parts.size(); ++p) {
    if (parts[p].size() < 2 || !contains("abcxyz", parts[p].substr(0, 1)) ||
        !std::ranges::all_of(parts[p].substr(1), isDigit))
      continue;
    const bool hasCharge = p + 1 < parts.size() && parts[p + 1].size() == 1 && isDigit(parts[p + 1].front());
    return std::string(parts[p]) + "_" + std::string(hasCharge ? parts[p + 1] : "1");
  }
  return {};
}

int chargeInId(std::string_view precursorId) {
  const std::string_view id = withoutLabel(precursorId);
  return id.size() > 2 && isDigit(id.back()) && contains("._/", id.substr(id.size() - 2, 1)) ? id.back() - '0' : 0;
}

/// Lower is surer. Infinite for no partner.
double pairingDoubt(const Entry& light, const Entry& heavy) {
  constexpr double mzTolerance = 0.05;
  if (withoutLabel(light.id) == withoutLabel(heavy.id)) return -2;
  if (!light.fragment.empty() && !heavy.fragment.empty()) return light.fragment == heavy.fragment ? -1 : INFINITY;
  const double labelMass = (heavy.precursorMz - light.precursorMz) * std::max(1, light.charge);
  double miss = INFINITY;
  for (const double shift : {0.0, labelMass, labelMass / 2})
    miss = std::fmin(miss, std::abs(heavy.productMz - light.productMz - shift));
  return miss < mzTolerance ? miss : INFINITY;
}

}  // namespace

TransitionLibrary TransitionLibrary::pairUp(std::string source, std::vector<LibraryTransition> transitions) {
  TransitionLibrary library{std::move(source), {}};
  std::map<std::tuple<std::string, int, bool>, std::vector<std::uint32_t>> lightOfPrecursor;
  for (LibraryTransition& transition : transitions) {
    Entry& entry = library.entries.emplace_back(Entry{std::move(transition), false, toIndex(library.entries.size())});
    entry.isHeavy = isHeavyEntry(entry);
    entry.sequence = withoutIsotopeLabels(entry.sequence);
    if (entry.charge == 0) entry.charge = chargeInId(entry.precursorId);
    if (entry.fragment.empty()) entry.fragment = fragmentInId(entry);
    if (!entry.isHeavy) lightOfPrecursor[{entry.sequence, entry.charge, entry.decoy}].push_back(entry.pair);
  }
  for (Entry& heavy : library.entries) {
    if (!heavy.isHeavy) continue;
    const auto& candidates = lightOfPrecursor[{heavy.sequence, heavy.charge, heavy.decoy}];
    const auto doubt = [&](std::uint32_t light) { return pairingDoubt(library.entries[light], heavy); };
    const auto best = std::ranges::min_element(candidates, {}, doubt);
    if (best != candidates.end() && std::isfinite(doubt(*best))) heavy.pair = *best;
  }
  for (Entry& entry : library.entries) {
    if (entry.fragment.empty())
      entry.fragment = isMissing(entry.productMz) ? entry.id : "mz" + formatNumber(entry.productMz, 6);
  }
  return library;
}

}  // namespace preciquant
