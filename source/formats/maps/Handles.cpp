#include "Handles.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>

#include "preciquant/core/base/ShortDecimal.h"
#include "preciquant/core/base/Types.h"

namespace preciquant::maps {
namespace {

bool isMapId(double id) { return id >= 0 && id < 1e9 && id == static_cast<std::uint32_t>(id); }

/// Steps through text that it expects letter for letter.
struct Cursor {
  std::string_view text;
  std::size_t at;
  bool fits = true;

  template <std::size_t Size>
  bool skip(const char (&expected)[Size]) {  // NOLINT(*-avoid-c-arrays): the length must be a constant.
    if (text.size() - at < Size || std::memcmp(&text[at], expected, Size - 1) != 0) return false;
    at += Size - 1;
    return true;
  }

  /// Stops at the closing quote.
  std::string_view value() {
    const std::size_t begin = at;
    at = std::min(text.find('"', at), text.size());
    return {text.data() + begin, at - begin};
  }

  double number() {
    const std::string_view digits = value();
    if (const double plain = parseShortDecimal(digits); plain >= 0) return plain;
    const std::optional<double> any = parseDouble(digits);
    fits = fits && any.has_value();
    return any.value_or(0);
  }

  [[nodiscard]] std::uint32_t offset() const { return static_cast<std::uint32_t>(at); }
};

/// Leaves the cursor anywhere if it fails.
bool readPlainHandle(Cursor& cursor, Handle& handle, std::string_view& charge) {
  while (cursor.at < cursor.text.size() && isSpace(cursor.text[cursor.at])) ++cursor.at;
  if (!cursor.skip("<element map=\"")) return false;
  handle.mapOffset = cursor.offset();
  const double map = cursor.number();
  if (!isMapId(map) || !cursor.skip("\" id=\"")) return false;
  handle.map = static_cast<std::uint32_t>(map);
  const bool mayEndComment = cursor.value().find('>') != std::string_view::npos;
  if (mayEndComment || !cursor.skip("\" rt=\"")) return false;
  handle.rt = cursor.number();
  if (!cursor.skip("\" mz=\"")) return false;
  handle.mz = cursor.number();
  if (!cursor.skip("\" it=\"")) return false;
  handle.intensityOffset = cursor.offset();
  handle.intensity = cursor.number();
  charge = cursor.skip("\" charge=\"") ? cursor.value() : "";
  return cursor.fits && cursor.skip("\"/>") &&
         std::ranges::all_of(charge, [](char c) { return isDigit(c) || c == '-'; });
}

Handle parseHandle(const xml::Fragment& fragment, pugi::xml_node node) {
  const pugi::xml_attribute map = node.attribute("map");
  const pugi::xml_attribute rt = node.attribute("rt");
  const pugi::xml_attribute mz = node.attribute("mz");
  const pugi::xml_attribute intensity = node.attribute("it");
  if (map.empty() || rt.empty() || mz.empty() || intensity.empty())
    fragment.fail(node, "<element> needs the attributes 'map', 'rt', 'mz' and 'it'.");
  return {mapId(fragment, node, map.value()),        toIndex(fragment.offset(map)),
          toIndex(fragment.offset(intensity)),       fragment.toNumber(node, "it", intensity.value()),
          fragment.toNumber(node, "rt", rt.value()), fragment.toNumber(node, "mz", mz.value())};
}

}  // namespace

std::uint32_t mapId(const xml::Fragment& fragment, pugi::xml_node node, std::string_view text) {
  const double id = fragment.toNumber(node, "map id", text);
  if (!isMapId(id)) fragment.fail(node, inQuotes(text) + " is not a valid map id.");
  return static_cast<std::uint32_t>(id);
}

std::vector<xml::Stretch> HandleReader::readPlain(std::string_view text) {
  constexpr std::string_view opener = "<groupedElementList>";
  constexpr std::size_t shortestHandle = 64;  // As a rule.
  plain_.reserve(text.size() / shortestHandle);
  std::vector<xml::Stretch> stretches;
  for (std::size_t tag = text.find(opener); tag != std::string_view::npos;
       tag = text.find(opener, stretches.back().end)) {
    Cursor cursor{text, tag + opener.size()};
    xml::Stretch& stretch = stretches.emplace_back(xml::Stretch{cursor.at, cursor.at});
    PlainList& list = lists_.emplace_back(PlainList{tag, plain_.size(), plain_.size(), {}});
    Handle handle{};
    for (std::string_view charge; readPlainHandle(cursor, handle, charge); ++list.end) {
      if (list.end == list.begin) list.charge = charge;
      plain_.push_back(handle);
      stretch.end = cursor.at;
    }
  }
  return stretches;
}

HandleReader::List HandleReader::read(const xml::Fragment& fragment, pugi::xml_node node) {
  if (node.empty()) return {};
  // A list within a comment has no node, and is passed over.
  const std::size_t tag = fragment.offset(node);
  while (nextList_ < lists_.size() && lists_[nextList_].tag < tag) ++nextList_;
  List list;
  if (nextList_ < lists_.size() && lists_[nextList_].tag == tag) {
    const PlainList& own = lists_[nextList_];
    list = {std::span(plain_).subspan(own.begin, own.end - own.begin), own.charge};
  }
  if (node.first_child().empty()) return list;
  mixed_.assign(list.handles.begin(), list.handles.end());
  if (mixed_.empty()) list.charge = node.child("element").attribute("charge").value();
  for (const pugi::xml_node handle : node.children("element")) mixed_.push_back(parseHandle(fragment, handle));
  return {mixed_, list.charge};
}

}  // namespace preciquant::maps
