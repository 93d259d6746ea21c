#include "Sites.h"

#include <algorithm>
#include <cstring>
#include <span>

#include "preciquant/core/base/Text.h"

namespace preciquant::maps {

SiteFinder::SiteFinder(const xml::Fragment& fragment, bool isRenumbered)
    : fragment_(fragment), isRenumbered_(isRenumbered), digest_(digestOf(fragment.piece().text)) {}

void SiteFinder::add(Site::Kind kind, pugi::xml_attribute attribute) {
  if (!attribute.empty()) sites_.push_back({static_cast<std::uint32_t>(fragment_.offset(attribute)), kind});
}

/// The tag keeps its indentation.
void SiteFinder::addLineBefore(Site::Kind kind, std::size_t tag) {
  const std::size_t offset = fragment_.piece().text.find_last_not_of("\t ", tag - 1) + 1;
  sites_.push_back({static_cast<std::uint32_t>(offset), kind});
}

void SiteFinder::startElement(pugi::xml_node element, pugi::xml_node centroid) {
  add(Site::Kind::ElementId, element.attribute("id"));
  add(Site::Kind::CentroidIntensity, centroid.attribute("it"));
}

void SiteFinder::addHandle(const Handle& handle) {
  if (isRenumbered_) sites_.push_back({handle.mapOffset, Site::Kind::HandleMap});
  sites_.push_back({handle.intensityOffset, Site::Kind::HandleIntensity});
}

void SiteFinder::addReferences(pugi::xml_node psm) {
  add(Site::Kind::References, psm.attribute("identification_run_ref"));
  for (const pugi::xml_node hit : psm.children("PeptideHit"))
    add(Site::Kind::References, hit.attribute("protein_refs"));
  add(Site::Kind::PsmMap, xml::userParam(psm, "map_index"));
}

void SiteFinder::endElement(pugi::xml_node element) {
  const xml::Piece& piece = fragment_.piece();
  const std::size_t endTag = piece.text.rfind("</", piece.itemEnds[elementCount_++] - 1);
  std::size_t firstParam = endTag;
  for (const pugi::xml_node child : element) {
    if (xml::isUserParam(child)) {
      firstParam = std::min(firstParam, fragment_.offset(child));
      const pugi::xml_attribute name = child.attribute("name");
      if (!std::string_view(name.value()).ends_with(inputIntensitiesSuffix) || !child.attribute("value")) continue;
      add(Site::Kind::RecordName, name);
      add(Site::Kind::RecordValue, child.attribute("value"));
    } else if (isRenumbered_ && xml::isNamed(child, "PeptideIdentification")) {
      addReferences(child);
    }
  }
  addLineBefore(Site::Kind::BeforeParams, firstParam);
  addLineBefore(Site::Kind::ElementEnd, endTag);
  const std::span own = std::span(sites_).subspan(firstOfElement_);
  const auto place = [](Site site) { return std::pair(site.offset, site.kind); };
  if (!std::ranges::is_sorted(own, {}, place)) std::ranges::sort(own, {}, place);
  firstOfElement_ = sites_.size();
}

Carryover::Passage SiteFinder::keep(io::Spool& spool, IonIndex firstIon) const {
  const xml::Piece& piece = fragment_.piece();
  const std::string_view bytes(reinterpret_cast<const char*>(sites_.data()), sites_.size() * sizeof(Site));
  return {firstIon,
          fragment_.wasRepaired(),
          fragment_.wasRepaired() ? spool.append(piece.text) : piece.offset,
          piece.text.size(),
          digest_,
          spool.append(bytes),
          sites_.size()};
}

std::vector<Site> sitesOf(const Carryover::Passage& passage, const io::Spool& spool) {
  std::string bytes;
  spool.copyTo(bytes, passage.sitesOffset, passage.siteCount * sizeof(Site));
  std::vector<Site> sites(passage.siteCount);
  if (!sites.empty()) std::memcpy(sites.data(), bytes.data(), bytes.size());
  return sites;
}

std::string decodedValue(std::string_view text, Site site) {
  const std::string_view raw = rawValue(text, site);
  if (!contains(raw, "&")) return std::string(raw);
  const std::string tag = "<a b=" + std::string(text.substr(site.offset - 1, raw.size() + 2)) + "/>";
  pugi::xml_document document;
  document.load_string(tag.c_str());
  return document.first_child().first_attribute().value();
}

}  // namespace preciquant::maps
