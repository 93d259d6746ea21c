#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/model/Identifications.h"
#include "preciquant/formats/maps/Carryover.h"
#include "preciquant/formats/xml/Fragment.h"

namespace preciquant::maps {

/// The best hit of a `<PeptideIdentification>`. Its views point into the fragment.
struct RawPsm {
  pugi::xml_node node;
  Psm values;  ///< All but the indices.
  std::string_view sequence;
  std::string_view proteinRefs;
  std::string_view scoreType;
  bool higherIsBetter = true;
  std::optional<std::uint32_t> mapIndex;
  std::string text;  ///< For the carryover: the tag's attributes, '>', and the children but for the map index.
};

/// "PH_1 PH_2" with the prefix before each id.
std::string withPrefix(std::string_view refs, std::string_view prefix);

/// OpenMS writes a date of year 0 where it knows none, which its own schema forbids.
void repairDate(pugi::xml_attribute date);

/// Reads the identifications that consensusXML, featureXML and idXML have in common, for one file.
class IdentificationReader {
 public:
  IdentificationReader(Identifications& identifications, Carryover& carryover)
      : identifications_(identifications), carryover_(carryover), prefix_(carryover.newIdPrefix()) {
    identifications.firstPsmOfFile.push_back(identifications.psms.size());
  }

  /// Changes no state, so any thread may call it. An idXML's PSMs name no run, and get `runRef`.
  [[nodiscard]] RawPsm parse(const xml::Fragment& fragment, pugi::xml_node node, bool keepText,
                             std::string_view runRef = {}) const;
  /// Adds a parsed PSM to the model.
  Psm& add(const xml::Fragment& fragment, const RawPsm& raw, std::uint32_t owner, ColumnIndex column);

  /// Adds the proteins and groups of a `<ProteinIdentification>`, and gives its ids their prefix.
  void addProteins(const xml::Fragment& fragment, pugi::xml_node node);
  /// An `<IdentificationRun>` of a consensusXML or featureXML.
  void addRun(const xml::Fragment& fragment, pugi::xml_node run);

  [[nodiscard]] const std::string& prefix() const { return prefix_; }
  /// The raw files that the runs so far name.
  [[nodiscard]] const std::vector<std::string>& spectraFiles() const { return spectraFiles_; }

 private:
  ProteinIndex proteinFor(const xml::Fragment& fragment, pugi::xml_node node, std::string_view ref) const;

  Identifications& identifications_;
  Carryover& carryover_;
  std::string prefix_;
  TextMap<ProteinIndex> proteinOfId_;
  std::vector<std::string> spectraFiles_;
  std::vector<ProteinIndex> scratch_;
};

}  // namespace preciquant::maps
