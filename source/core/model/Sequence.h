#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace preciquant {

struct Modification {
  std::size_t position = 0;  ///< From 1. 0 is the N-terminus, and length + 1 the C-terminus.
  std::string name;          ///< "Oxidation" or "UniMod:35". Empty where only a mass is given.
  double massShift = 0;      ///< In Da, where only a mass is given.
};

/// A peptide in OpenMS's notation, such as ".(Acetyl)PEPM(Oxidation)C[+57.02]K".
struct Sequence {
  std::string residues;
  std::vector<Modification> modifications;

  /// Nothing, if the text is not a peptide: the name of a metabolite, say.
  static std::optional<Sequence> parse(std::string_view text);

  [[nodiscard]] std::string toString() const;

  /// The m/z of an ion such as "y7_1", "b3" or "precursor_2". NaN for other ions, and for modifications of unknown
  /// mass.
  [[nodiscard]] double fragmentMz(std::string_view ion) const;

  /// Oxidation and deamidation arise during handling, so their amounts differ even between technical replicates.
  [[nodiscard]] bool isOxidisedOrDeamidated() const;
};

/// False for text that is not a peptide.
bool isOxidisedOrDeamidated(std::string_view sequence);

/// The residues alone, or the text as it is if it is not a peptide.
std::string unmodified(std::string_view sequence);

/// The light form of a peptide that may carry a stable isotope label.
std::string withoutIsotopeLabels(std::string_view sequence);

}  // namespace preciquant
