#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "preciquant/formats/xml/Fragment.h"

namespace preciquant::maps {

/// An `<element>` of a consensusXML: one feature of one map.
struct Handle {
  std::uint32_t map;
  std::uint32_t mapOffset;  ///< Where the values stand in the piece's text.
  std::uint32_t intensityOffset;
  double intensity;
  double rt;
  double mz;
};

std::uint32_t mapId(const xml::Fragment& fragment, pugi::xml_node node, std::string_view text);

/// Reads the handles of one piece. They are most of a file, so those that are spelt as OpenMS spells them go past the
/// XML parser. From the first one of a list that differs in any way, the parser takes over, and names any fault.
class HandleReader {
 public:
  /// The fragment's shortcut.
  std::vector<xml::Stretch> readPlain(std::string_view text);

  struct List {
    std::span<const Handle> handles;  ///< Valid until the next call.
    std::string_view charge;          ///< Of the first.
  };
  /// Takes each `<groupedElementList>`, in the order of the text.
  List read(const xml::Fragment& fragment, pugi::xml_node node);

 private:
  struct PlainList {
    std::size_t tag;
    std::size_t begin;
    std::size_t end;
    std::string_view charge;
  };

  std::vector<Handle> plain_;
  std::vector<PlainList> lists_;
  std::size_t nextList_ = 0;
  std::vector<Handle> mixed_;
};

}  // namespace preciquant::maps
