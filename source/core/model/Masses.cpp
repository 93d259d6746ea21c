#include "preciquant/core/model/Masses.h"

#include <array>

#include "preciquant/core/base/Text.h"

namespace preciquant {

double residueMass(char residue) {
  static constexpr std::array<double, 26> fromAToZ{
      71.03711,  0,         103.00919, 115.02694, 129.04259, 147.06841, 57.02146,  137.05891, 113.08406,
      113.08406, 128.09496, 113.08406, 131.04049, 114.04293, 237.14773, 97.05276,  128.05858, 156.10111,
      87.03203,  101.04768, 150.95364, 99.06841,  186.07931, 0,         163.06333, 0};
  return fromAToZ.at(residue - 'A');
}

std::span<const KnownModification> commonModifications() {
  static constexpr auto all = std::to_array<KnownModification>({
      {"Acetyl", 1, 42.01057},
      {"Carbamidomethyl", 4, 57.02146},
      {"Carbamyl", 5, 43.00581},
      {"Deamidated", 7, 0.98402},
      {"Phospho", 21, 79.96633},
      {"Propionamide", 24, 71.03711},
      {"Glu->pyro-Glu", 27, -18.01057},
      {"Gln->pyro-Glu", 28, -17.02655},
      {"Methyl", 34, 14.01565},
      {"Oxidation", 35, 15.99491},
      {"Dimethyl", 36, 28.0313},
      {"Trimethyl", 37, 42.04695},
      {"Methylthio", 39, 45.98772},
      {"GG", 121, 114.04293},
      {"Label:13C(6)", 188, 6.02013},
      {"iTRAQ4plex", 214, 144.10206},
      {"Label:13C(6)15N(2)", 259, 8.0142},
      {"Label:13C(6)15N(4)", 267, 10.00827},
      {"iTRAQ8plex", 730, 304.20536},
      {"TMT6plex", 737, 229.16293},
      {"TMTpro", 2016, 304.20715},
  });
  return all;
}

std::optional<KnownModification> findModification(std::string_view name) {
  const std::string wanted = lowerCase(name.substr(0, name.find(" (")));
  for (const KnownModification& known : commonModifications()) {
    if (wanted == lowerCase(known.name) || wanted == "unimod:" + std::to_string(known.unimod)) return known;
  }
  return std::nullopt;
}

}  // namespace preciquant
