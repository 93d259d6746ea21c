#pragma once

#include "preciquant/formats/maps/ConsensusWriter.h"

namespace preciquant::maps {

/// Writes the identifications that are not already inside the elements of a consensusXML input: in their own words if
/// they came from XML, and else under an identification run of ours.
class PsmWriter {
 public:
  explicit PsmWriter(const ConsensusContent& content);

  [[nodiscard]] std::string ownRun() const;
  void writeUnassigned(io::OutputFile& file) const;
  /// The ion's `<PeptideIdentification>` elements.
  void appendOwned(std::string& out, IonIndex ion) const;
  /// OpenMS refuses a hit that is no peptide, so such an ion's name goes into UserParams.
  void appendNameParams(std::string& out, IonIndex ion) const;

  [[nodiscard]] std::uint32_t mapIdOf(ColumnIndex column) const;
  [[nodiscard]] std::size_t namesThatAreNoPeptide() const;

 private:
  [[nodiscard]] bool needsComposing(const Psm& psm) const { return psm.source.length == 0 && psm.peptide != noIndex; }
  [[nodiscard]] bool isWritable(const Psm& psm) const;
  void append(std::string& out, const Psm& psm, std::string_view tag) const;
  void compose(std::string& out, const Psm& psm) const;

  const ConsensusContent& content_;
  const Identifications& identifications_;
  std::string prefix_;
  Dictionary runPaths_;
  std::vector<unsigned> pathOfColumn_;
  Buckets byOwner_;                             ///< The last bucket holds the unassigned.
  std::vector<std::optional<bool>> isPeptide_;  ///< Known for the peptides of composed PSMs.
};

}  // namespace preciquant::maps
