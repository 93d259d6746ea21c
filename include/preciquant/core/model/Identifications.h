#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/base/Types.h"
#include "preciquant/core/model/Descriptions.h"

namespace preciquant {

struct Protein {
  std::string accession;
  bool decoy = false;
  bool contaminant = false;
};

struct Peptide {
  std::string sequence;                ///< With modifications, in OpenMS's notation.
  std::vector<ProteinIndex> proteins;  ///< Ascending.
};

struct ScoreType {
  std::string name;
  bool higherIsBetter = true;
};

/// Where a reader has put aside an element's own text, so that a writer can hand it on unchanged.
struct SourceText {
  std::uint64_t offset : 40 = 0;
  std::uint64_t length : 24 = 0;
};

/// The best hit of one spectrum.
struct Psm {
  PeptideIndex peptide = noIndex;  ///< `noIndex` for a spectrum with no hit.
  std::uint32_t owner = noIndex;   ///< The ion or feature that it identifies.
  ColumnIndex column = noIndex;
  std::uint16_t scoreType = 0;
  std::int8_t charge = 0;
  bool decoy = false;
  double score = missing;
  double qValue = missing;
  double rt = missing;
  double mz = missing;
  SourceText source{};
  double errorProbability = missing;
};

/// A protein group as an input states it.
struct StatedGroup {
  std::vector<ProteinIndex> members;
  std::size_t file = 0;  ///< From 1, or 0 where the groups came from no file.
};

/// Everything that a study's search results say. Each distinct protein and peptide is held once.
class Identifications {
 public:
  ProteinIndex addProtein(std::string_view accession);
  /// A peptide that is already known gains the proteins that it lacked.
  PeptideIndex addPeptide(std::string_view sequence, std::span<const ProteinIndex> itsProteins);
  std::uint16_t addScoreType(std::string_view name, bool higherIsBetter);
  /// The stated groups of the files that these PSMs came from.
  [[nodiscard]] std::vector<StatedGroup> groupsStatedWith(std::span<const std::uint32_t> somePsms) const;

  std::vector<Protein> proteins;
  std::vector<Peptide> peptides;
  std::vector<ScoreType> scoreTypes{{"none", true}};
  std::vector<Psm> psms;
  std::vector<StatedGroup> statedGroups;
  std::vector<std::size_t> firstPsmOfFile;
  /// If set, a sequence with another list of proteins is another peptide, so that one search cannot alter another's.
  bool keepsProteinListsApart = false;
  Descriptions descriptions;

 private:
  Dictionary accessions_;
  Dictionary sequences_;
};

/// Whether a score of this name is a q-value.
bool isQValueName(std::string_view scoreName);
/// The posterior error probability that a score of this name stands for. `missing` for another kind of score.
double errorProbabilityOf(std::string_view scoreName, double score);

}  // namespace preciquant
