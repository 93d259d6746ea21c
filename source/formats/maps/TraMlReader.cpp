#include <map>

#include "preciquant/core/model/Sequence.h"
#include "preciquant/formats/maps/OpenSwath.h"
#include "preciquant/formats/xml/Fragment.h"

namespace preciquant::maps {
namespace {

pugi::xml_node termIn(pugi::xml_node node, std::string_view accession) {
  return node.find_node([&](pugi::xml_node term) { return term.attribute("accession").value() == accession; });
}

pugi::xml_attribute termValue(pugi::xml_node node, std::string_view accession) {
  return termIn(node, accession).attribute("value");
}

LibraryTransition describePrecursor(pugi::xml_node peptide) {
  LibraryTransition precursor{{}, peptide.attribute("id").value(), peptide.attribute("sequence").value()};
  const std::string fullName = peptide.find_child_by_attribute("name", "full_peptide_name").attribute("value").value();
  if (unmodified(fullName) == precursor.sequence) precursor.sequence = fullName;
  if (precursor.sequence.empty()) precursor.sequence = precursor.precursorId;  // A compound that is no peptide.
  for (const pugi::xml_node ref : peptide.children("ProteinRef"))
    precursor.proteins.emplace_back(ref.attribute("ref").value());
  precursor.charge = termValue(peptide, "MS:1000041").as_int();
  precursor.labelType = xml::userParam(peptide, "LabelType").value();
  precursor.groupLabel = termValue(peptide, "MS:1000893").value();
  return precursor;
}

std::string fragmentOf(pugi::xml_node product) {
  const int ordinal = termValue(product, "MS:1000903").as_int();
  for (const auto& [series, accession] : {std::pair{"y", "MS:1001220"}, {"b", "MS:1001224"}}) {
    if (ordinal > 0 && !termIn(product, accession).empty()) {
      return series + std::to_string(ordinal) + "_" +
             std::to_string(std::max(1, termValue(product, "MS:1000041").as_int()));
    }
  }
  return {};
}

}  // namespace

std::vector<LibraryTransition> readTraMl(const std::string& path) {
  std::map<std::string, LibraryTransition> precursors;
  std::vector<LibraryTransition> transitions;
  const auto add = [&](const xml::Fragment& fragment, pugi::xml_node node) {
    if (xml::isNamed(node, "Peptide") || xml::isNamed(node, "Compound"))
      precursors[node.attribute("id").value()] = describePrecursor(node);
    if (!xml::isNamed(node, "Transition")) return;
    const auto precursor =
        precursors.find(node.attribute(node.attribute("peptideRef").empty() ? "compoundRef" : "peptideRef").value());
    if (precursor == precursors.end())
      fragment.fail(node, "the transition " + inQuotes(node.attribute("id").value()) + " refers to no known peptide.");
    LibraryTransition& transition = transitions.emplace_back(precursor->second);
    transition.id = fragment.text(node, "id");
    transition.fragment = fragmentOf(node.child("Product"));
    transition.precursorMz = fragment.optionalNumber(node, termValue(node.child("Precursor"), "MS:1000827"));
    transition.productMz = fragment.optionalNumber(node, termValue(node.child("Product"), "MS:1000827"));
    transition.decoy = !termIn(node, "MS:1002008").empty();
  };
  xml::forEachItem(path, {"CompoundList", "TransitionList"}, add);
  return transitions;
}

}  // namespace preciquant::maps
