#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "Handles.h"
#include "preciquant/formats/maps/Carryover.h"
#include "preciquant/formats/xml/Fragment.h"

namespace preciquant::maps {

inline constexpr std::string_view inputIntensitiesSuffix = ":input_intensities";

/// A place in a piece of consensus elements where the writer may change something. The reader notes these, so that
/// the text need not be parsed a second time.
struct Site {
  enum class Kind : std::uint32_t {
    // Values of attributes.
    ElementId,
    CentroidIntensity,
    HandleIntensity,
    HandleMap,
    PsmMap,
    References,
    RecordName,  ///< Of the UserParam in which a tool of ours kept its input.
    RecordValue,
    // Places for new lines.
    BeforeParams,
    ElementEnd,
  };

  std::uint32_t offset;
  Kind kind;

  friend bool operator==(const Site&, const Site&) = default;
};

/// Collects the sites of one piece, in the order of its text.
class SiteFinder {
 public:
  /// The references of a file that `isRenumbered` must be fitted into the joined output.
  SiteFinder(const xml::Fragment& fragment, bool isRenumbered);

  void startElement(pugi::xml_node element, pugi::xml_node centroid);
  void addHandle(const Handle& handle);
  void endElement(pugi::xml_node element);
  /// Puts the sites aside.
  [[nodiscard]] Carryover::Passage keep(io::Spool& spool, IonIndex firstIon) const;

 private:
  void add(Site::Kind kind, pugi::xml_attribute attribute);
  void addLineBefore(Site::Kind kind, std::size_t tag);
  void addReferences(pugi::xml_node psm);

  const xml::Fragment& fragment_;
  bool isRenumbered_;
  std::size_t digest_;  ///< Taken on the parsing thread, since `keep` runs on one thread at a time.
  std::vector<Site> sites_;
  std::size_t elementCount_ = 0;
  std::size_t firstOfElement_ = 0;
};

/// Tells whether a piece's text is still the one that was read.
inline std::size_t digestOf(std::string_view text) { return TextHash()(text); }

std::vector<Site> sitesOf(const Carryover::Passage& passage, const io::Spool& spool);

/// The attribute's value as it is written, between its quotes.
inline std::string_view rawValue(std::string_view text, Site site) {
  const std::string_view rest = text.substr(site.offset);
  return rest.substr(0, rest.find(text[site.offset - 1]));
}

/// The attribute's value with its entities resolved.
std::string decodedValue(std::string_view text, Site site);

}  // namespace preciquant::maps
