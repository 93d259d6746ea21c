#pragma once

#include <pugixml.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/formats/xml/Splitter.h"

namespace preciquant::xml {

inline bool isNamed(pugi::xml_node node, std::string_view name) {
  return node.type() == pugi::node_element && node.name() == name;
}

/// Old files spell it in lower case.
inline bool isUserParam(pugi::xml_node node) {
  const char* name = node.name();
  return (*name == 'U' || *name == 'u') && std::string_view(name + 1) == "serParam";
}

/// The `value` of the node's UserParam of that name. Empty if there is none.
pugi::xml_attribute userParam(pugi::xml_node node, std::string_view name);

/// The entries of a list such as "[a, b]", or the one value of a plain string.
std::vector<std::string> stringList(std::string_view value);

/// The number after the last '_' of an id such as "f_123", or 0.
std::uint64_t uniqueId(std::string_view id);

/// The element's text, which comments and CDATA sections may have cut into parts.
std::string textOf(pugi::xml_node node);

/// The node as indented text.
void appendNode(std::string& out, pugi::xml_node node, unsigned depth);

/// Whole elements within a piece's text.
struct Stretch {
  std::size_t begin;
  std::size_t end;
};
/// Sees the text before the parser does. It returns, in order, the stretches that it has read by itself.
using Shortcut = std::function<std::vector<Stretch>(std::string_view)>;

/// A parsed piece of a file, which can name the line of any of its nodes.
class Fragment {
 public:
  /// What the shortcut has read gets no nodes.
  Fragment(std::string path, Piece piece, const Shortcut& shortcut = {});

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Piece& piece() const { return piece_; }
  /// Whether the piece's text was recoded to UTF-8, and so differs from the file's.
  [[nodiscard]] bool wasRepaired() const { return wasRepaired_; }
  [[nodiscard]] pugi::xml_node top() const { return document_.root(); }

  /// Where a node's tag, or an attribute's value, starts in the piece's text.
  [[nodiscard]] std::size_t offset(pugi::xml_node node) const { return inText(node.offset_debug() - 1); }
  [[nodiscard]] std::size_t offset(pugi::xml_attribute attribute) const {
    return inText(attribute.value() - parsed_.data());
  }

  /// These throw where the attribute is absent or is not a number.
  [[nodiscard]] std::string_view text(pugi::xml_node node, const char* attribute) const;
  [[nodiscard]] double number(pugi::xml_node node, const char* attribute) const;
  [[nodiscard]] double toNumber(pugi::xml_node node, std::string_view what, std::string_view text) const;
  /// NaN for an absent or empty attribute.
  [[nodiscard]] double optionalNumber(pugi::xml_node node, pugi::xml_attribute attribute) const;
  [[nodiscard]] std::int8_t toCharge(pugi::xml_node node, std::string_view text) const;

  [[noreturn]] void fail(pugi::xml_node node, const std::string& cause) const;

 private:
  /// From here on, the parser's copy lacks so many bytes of the text.
  struct Gap {
    std::size_t place;
    std::size_t skipped;
  };

  void copyWithout(const std::vector<Stretch>& stretches);
  [[nodiscard]] std::size_t inText(std::size_t inCopy) const;
  [[noreturn]] void failAt(std::size_t offset, const std::string& cause) const;
  void checkReferences() const;

  std::string path_;
  Piece piece_;
  bool wasRepaired_;
  std::string parsed_;  ///< The parser's working copy, which the nodes point into.
  std::vector<Gap> gaps_;
  pugi::xml_document document_;
};

/// `admit` sees the pieces of a file in order. What it returns runs on any thread.
void streamPieces(const std::string& path, std::vector<std::string> containers,
                  const std::function<ParallelStage(Piece)>& admit, const Progress& progress, std::size_t pieceSize);

/// Runs on the thread that parsed a fragment. What it returns runs in the order of the file, with the fragment alive.
using Digest = std::function<OrderedStage(const Fragment&)>;

/// Parses the pieces of a file on all threads. `admit` sees each piece in order, and gives no digest for one to skip.
void streamFragments(const std::string& path, std::vector<std::string> containers,
                     const std::function<Digest(const Piece&)>& admit, const Progress& progress,
                     std::size_t pieceSize = Splitter::defaultPieceSize);

/// Visits the children of the root and of the containers, one at a time and in order.
void forEachItem(const std::string& path, std::vector<std::string> containers,
                 const std::function<void(const Fragment&, pugi::xml_node)>& visit);

}  // namespace preciquant::xml
