#include "IdentificationReader.h"

#include "preciquant/core/model/Sequence.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {
namespace {

constexpr std::string_view refSeparators = " \t\r\n";

bool isMarkedDecoy(pugi::xml_node node) {
  return std::string_view(xml::userParam(node, "target_decoy").value()) == "decoy";
}

double qValueParam(pugi::xml_node hit) {
  for (const pugi::xml_node child : hit) {
    if (!xml::isUserParam(child) || !isQValueName(child.attribute("name").value())) continue;
    return parseDouble(child.attribute("value").value()).value_or(missing);
  }
  return missing;
}

double errorProbabilityOfHit(pugi::xml_node hit, std::string_view scoreType, double score) {
  double found = errorProbabilityOf(scoreType, score);
  for (const pugi::xml_node child : hit) {
    if (isMissing(found) && xml::isUserParam(child))
      found = errorProbabilityOf(child.attribute("name").value(),
                                 parseDouble(child.attribute("value").value()).value_or(missing));
  }
  return found;
}

/// Hits that tie stay in the search engine's order.
pugi::xml_node bestHit(const xml::Fragment& fragment, pugi::xml_node node, bool higherIsBetter, double& bestScore) {
  pugi::xml_node best;
  for (const pugi::xml_node hit : node.children("PeptideHit")) {
    const double score = fragment.optionalNumber(hit, hit.attribute("score"));
    if (best.empty() || (isMissing(bestScore) && !isMissing(score)) ||
        (higherIsBetter ? score > bestScore : score < bestScore)) {
      best = hit;
      bestScore = score;
    }
  }
  return best;
}

void appendElementText(std::string& out, pugi::xml_node node, unsigned depth, std::string_view prefix) {
  out.append(depth, '\t').append("<").append(xml::isUserParam(node) ? "UserParam" : node.name());
  for (const pugi::xml_attribute attribute : node.attributes()) {
    const bool isRefs = !prefix.empty() && attribute.name() == std::string_view("protein_refs");
    xml::appendAttribute(out, attribute.name(), isRefs ? withPrefix(attribute.value(), prefix) : attribute.value());
  }
  if (node.first_child().empty()) {
    out += "/>\n";
    return;
  }
  out += ">\n";
  for (pugi::xml_node child : node) {
    if (xml::isUserParam(child)) child.set_name("UserParam");
    xml::appendNode(out, child, depth + 1);
  }
  out.append(depth, '\t').append("</").append(node.name()).append(">\n");
}

std::string psmText(pugi::xml_node node, std::string_view prefix, std::string_view runRef) {
  constexpr std::string_view refName = "identification_run_ref";
  std::string text;
  xml::appendAttribute(text, refName,
                       withPrefix(runRef.empty() ? node.attribute(refName.data()).value() : runRef, prefix));
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (attribute.name() != refName) xml::appendAttribute(text, attribute.name(), attribute.value());
  }
  text += ">\n";
  for (const pugi::xml_node child : node) {
    const bool isMapIndex = xml::isUserParam(child) && child.attribute("name").value() == std::string_view("map_index");
    if (child.type() == pugi::node_element && !isMapIndex) appendElementText(text, child, 4, prefix);
  }
  return text;
}

}  // namespace

std::string withPrefix(std::string_view refs, std::string_view prefix) {
  std::string result;
  for (const std::string_view ref : split(refs, refSeparators))
    result.append(result.empty() ? "" : " ").append(prefix).append(ref);
  return result;
}

RawPsm IdentificationReader::parse(const xml::Fragment& fragment, pugi::xml_node node, bool keepText,
                                   std::string_view runRef) const {
  RawPsm raw;
  raw.node = node;
  raw.scoreType = node.attribute("score_type").value();
  raw.higherIsBetter = node.attribute("higher_score_better").as_bool(true);
  raw.values.rt = fragment.optionalNumber(node, node.attribute("RT"));
  raw.values.mz = fragment.optionalNumber(node, node.attribute("MZ"));
  if (const pugi::xml_attribute index = xml::userParam(node, "map_index")) raw.mapIndex = index.as_uint();
  if (const pugi::xml_node hit = bestHit(fragment, node, raw.higherIsBetter, raw.values.score)) {
    raw.sequence = fragment.text(hit, "sequence");
    raw.proteinRefs = hit.attribute("protein_refs").value();
    raw.values.charge = fragment.toCharge(hit, hit.attribute("charge").value());
    raw.values.decoy = isMarkedDecoy(hit);
    raw.values.qValue = isQValueName(raw.scoreType) ? raw.values.score : qValueParam(hit);
    if (isMissing(raw.values.qValue))
      raw.values.errorProbability = errorProbabilityOfHit(hit, raw.scoreType, raw.values.score);
  }
  if (keepText && carryover_.enabled) raw.text = psmText(node, prefix_, runRef);
  return raw;
}

ProteinIndex IdentificationReader::proteinFor(const xml::Fragment& fragment, pugi::xml_node node,
                                              std::string_view ref) const {
  const auto found = proteinOfId_.find(ref);
  if (found == proteinOfId_.end())
    fragment.fail(node, "the protein reference " + inQuotes(ref) + " matches no <ProteinHit>.");
  return found->second;
}

Psm& IdentificationReader::add(const xml::Fragment& fragment, const RawPsm& raw, std::uint32_t owner,
                               ColumnIndex column) {
  Psm psm = raw.values;
  psm.owner = owner;
  psm.column = column;
  psm.scoreType = identifications_.addScoreType(raw.scoreType, raw.higherIsBetter);
  if (!raw.sequence.empty()) {
    scratch_.clear();
    for (const std::string_view ref : split(raw.proteinRefs, refSeparators))
      scratch_.push_back(proteinFor(fragment, raw.node, ref));
    std::erase_if(scratch_, [&](ProteinIndex p) { return identifications_.proteins[p].accession.empty(); });
    psm.peptide = identifications_.addPeptide(raw.sequence, scratch_);
  }
  if (!raw.text.empty()) psm.source = carryover_.keepPsm(raw.text);
  return identifications_.psms.emplace_back(psm);
}

void IdentificationReader::addProteins(const xml::Fragment& fragment, pugi::xml_node node) {
  for (const pugi::xml_node hit : node.children("ProteinHit")) {
    const ProteinIndex protein = identifications_.addProtein(fragment.text(hit, "accession"));
    if (isMarkedDecoy(hit)) identifications_.proteins[protein].decoy = true;
    identifications_.descriptions.add(fragment.text(hit, "accession"), xml::userParam(hit, "gene").value(),
                                      xml::userParam(hit, "Description").value());
    const std::string id(fragment.text(hit, "id"));
    proteinOfId_[id] = protein;
    if (!prefix_.empty()) hit.attribute("id").set_value((prefix_ + id).c_str());
  }
  for (const std::string& file : xml::stringList(xml::userParam(node, "spectra_data").value()))
    spectraFiles_.push_back(file);

  // Indistinguishable groups say which proteins cannot be told apart. The looser kind stands in where they are absent.
  const bool hasIndistinguishable = !xml::userParam(node, "indistinguishable_proteins_0").empty();
  for (pugi::xml_node param : node) {
    const std::string_view name = param.attribute("name").value();
    const bool indistinguishable = name.starts_with("indistinguishable_proteins_");
    if (!xml::isUserParam(param) || !(indistinguishable || name.starts_with("protein_group_")) || !isDigit(name.back()))
      continue;
    const std::vector<std::string_view> fields = split(param.attribute("value").value(), ",");
    if (fields.size() < 2) continue;
    std::vector<ProteinIndex> group;
    std::string value(fields.front());  // The group's probability.
    for (const std::string_view ref : std::span(fields).subspan(1)) {
      group.push_back(proteinFor(fragment, param, ref));
      value.append(",").append(prefix_).append(ref);
    }
    if (indistinguishable == hasIndistinguishable)
      identifications_.statedGroups.push_back({std::move(group), identifications_.firstPsmOfFile.size()});
    if (!prefix_.empty()) param.attribute("value").set_value(value.c_str());
  }
}

void IdentificationReader::addRun(const xml::Fragment& fragment, pugi::xml_node run) {
  for (const pugi::xml_node proteins : run.children("ProteinIdentification")) addProteins(fragment, proteins);
  if (!carryover_.enabled) return;
  const std::string id = prefix_ + std::string(fragment.text(run, "id"));
  run.attribute("id").set_value(id.c_str());
  carryover_.noteId(id);
  repairDate(run.attribute("date"));
  std::string text;
  xml::appendNode(text, run, 1);
  carryover_.keep(Carryover::Section::IdentificationRuns, text);
}

void repairDate(pugi::xml_attribute date) {
  const std::string_view text = date.value();
  if (text.empty() || text.starts_with("0000") || text == "T") date.set_value("1970-01-01T00:00:00");
}

}  // namespace preciquant::maps
