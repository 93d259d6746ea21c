#pragma once

#include <optional>
#include <span>
#include <string_view>

/// Monoisotopic masses. OpenMS has these too, but the core may not see it. A test holds them against OpenMS's.
namespace preciquant {

inline constexpr double protonMass = 1.00728;
inline constexpr double nTerminusMass = 1.00783;
inline constexpr double cTerminusMass = 17.00274;

/// Of a capital letter. 0 for an ambiguous one.
double residueMass(char residue);

struct KnownModification {
  std::string_view name;
  int unimod;
  double mass;
};

/// The modifications of routine searches and targeted assays.
std::span<const KnownModification> commonModifications();

/// By a name such as "Oxidation", "oxidation (M)" or "UniMod:35".
std::optional<KnownModification> findModification(std::string_view name);

}  // namespace preciquant
