#include "preciquant/formats/exports/TransitionList.h"

#include "preciquant/core/base/Text.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::exports {

std::vector<LibraryTransition> readTransitionList(const std::string& path, Summary& summary) {
  constexpr std::string_view idColumn = "TransitionId|transition_name";
  table::TableReader reader(path,
                            {"TraML, or a transition list with the column TransitionId",
                             [&](const table::Header& header) { return header.has(idColumn); }},
                            summary);
  const std::size_t id = reader.require(idColumn);
  const std::size_t precursor = reader.require("TransitionGroupId");
  const std::size_t sequence =
      reader.require("ModifiedPeptideSequence|FullUniModPeptideName|FullPeptideName|PeptideSequence");
  const std::size_t protein = reader.require("ProteinId|ProteinName");
  const auto charge = reader.find("PrecursorCharge|Charge");
  const auto label = reader.find("LabelType");
  const auto group = reader.find("PeptideGroupLabel|GroupLabel");
  const auto type = reader.find("FragmentType");
  const auto ordinal = reader.find("FragmentSeriesNumber");
  const auto productCharge = reader.find("ProductCharge|FragmentCharge");
  const auto precursorMz = reader.find("PrecursorMz");
  const auto productMz = reader.find("ProductMz");
  const auto decoy = reader.find("Decoy");

  std::vector<LibraryTransition> transitions;
  while (reader.next()) {
    LibraryTransition& transition = transitions.emplace_back(
        LibraryTransition{std::string(reader.text(id)),
                          std::string(reader.text(precursor)),
                          std::string(reader.text(sequence)),
                          {},
                          reader.wholeNumber(charge, -127, 127, 0),
                          std::string(reader.value(label)),
                          std::string(reader.value(group)),
                          {},
                          reader.number(precursorMz),
                          reader.number(productMz),
                          reader.value(decoy) == "1" || lowerCase(reader.value(decoy)) == "true"});
    for (const std::string_view accession : split(reader.value(protein), ";"))
      transition.proteins.emplace_back(accession);
    if (!reader.value(type).empty() && reader.number(ordinal) > 0) {
      transition.fragment = std::string(reader.value(type)) + formatNumber(reader.number(ordinal)) + "_" +
                            std::to_string(std::max(1, reader.wholeNumber(productCharge, -127, 127, 1)));
    }
  }
  return transitions;
}

}  // namespace preciquant::exports
