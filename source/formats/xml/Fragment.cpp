#include "Fragment.h"

#include <algorithm>
#include <charconv>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/base/Types.h"

namespace preciquant::xml {
namespace {

struct StringWriter final : pugi::xml_writer {
  explicit StringWriter(std::string& target) : out(target) {}
  void write(const void* data, std::size_t size) override { out.append(static_cast<const char*>(data), size); }
  std::string& out;
};

bool isKnownReference(std::string_view name) {
  if (!name.starts_with('#')) return name == "amp" || name == "lt" || name == "gt" || name == "quot" || name == "apos";
  const bool hex = name.starts_with("#x");
  name.remove_prefix(hex ? 2 : 1);
  unsigned code = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), code, hex ? 16 : 10);
  const bool allowed =  // The production Char of XML 1.0.
      code == '\t' || code == '\n' || code == '\r' || (code >= 0x20 && code < 0xD800) ||
      (code >= 0xE000 && code <= 0x10FFFF);
  return error == std::errc() && end == name.data() + name.size() && allowed;
}

/// OpenMS declares ISO-8859-1 and then writes whatever bytes it holds, so the content decides, not the declaration.
bool repairPiece(Piece& piece) {
  if (io::isValidUtf8(piece.text)) return false;
  std::string repaired;
  std::size_t begin = 0;
  const auto append = [&](std::size_t end) {
    std::string part = piece.text.substr(begin, end - begin);
    io::repairEncoding(part);
    repaired += part;
    begin = end;
  };
  for (std::size_t& end : piece.itemEnds) {
    append(end);
    end = repaired.size();
  }
  append(piece.text.size());
  piece.text = std::move(repaired);
  return true;
}

}  // namespace

pugi::xml_attribute userParam(pugi::xml_node node, std::string_view name) {
  for (const pugi::xml_node child : node) {
    if (isUserParam(child) && child.attribute("name").value() == name) return child.attribute("value");
  }
  return {};
}

std::vector<std::string> stringList(std::string_view value) {
  if (!value.starts_with('[') || !value.ends_with(']'))
    return value.empty() ? std::vector<std::string>() : std::vector{std::string(value)};
  std::vector<std::string> entries;
  for (const std::string_view part : split(value.substr(1, value.size() - 2), ",")) {
    std::string& entry = entries.emplace_back(part);
    for (std::size_t at = entry.find("\\|"); at != std::string::npos; at = entry.find("\\|", at))
      entry.replace(at, 2, ",");
  }
  return entries;
}

std::uint64_t uniqueId(std::string_view id) {
  id.remove_prefix(id.rfind('_') + 1);
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(id.data(), id.data() + id.size(), number);
  return error == std::errc() && end == id.data() + id.size() ? number : 0;
}

std::string textOf(pugi::xml_node node) {
  std::string text;
  for (const pugi::xml_node part : node) {
    if (part.type() == pugi::node_pcdata || part.type() == pugi::node_cdata) text += part.value();
  }
  return text;
}

void appendNode(std::string& out, pugi::xml_node node, unsigned depth) {
  StringWriter writer(out);
  node.print(writer, "\t", pugi::format_indent, pugi::encoding_utf8, depth);
}

Fragment::Fragment(std::string path, Piece piece, const Shortcut& shortcut)
    : path_(std::move(path)), piece_(std::move(piece)), wasRepaired_(repairPiece(piece_)) {
  if (piece_.kind == Piece::Kind::Close) return;
  if (const std::size_t zero = piece_.text.find('\0'); zero != std::string::npos)
    failAt(zero, "the XML contains binary data.");
  copyWithout(shortcut ? shortcut(piece_.text) : std::vector<Stretch>());
  if (piece_.kind == Piece::Kind::Open && !parsed_.ends_with("/>")) parsed_.insert(parsed_.size() - 1, "/");
  parsed_ += '\n';  // The parser overwrites the last byte.
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      parsed_.data(), parsed_.size(), pugi::parse_default | pugi::parse_fragment | pugi::parse_comments,
      pugi::encoding_utf8);
  if (!result) failAt(inText(result.offset), "the XML is malformed: " + lowerCase(result.description()) + ".");
  checkReferences();
}

void Fragment::copyWithout(const std::vector<Stretch>& stretches) {
  constexpr std::size_t added = 2;  // By the constructor.
  parsed_.reserve(piece_.text.size() + added);
  std::size_t copied = 0;
  for (const auto [begin, end] : stretches) {
    parsed_.append(piece_.text, copied, begin - copied);
    gaps_.push_back({parsed_.size(), end - parsed_.size()});
    copied = end;
  }
  parsed_.append(piece_.text, copied);
}

std::size_t Fragment::inText(std::size_t inCopy) const {
  const auto after = std::ranges::upper_bound(gaps_, inCopy, {}, &Gap::place);
  return inCopy + (after == gaps_.begin() ? 0 : std::prev(after)->skipped);
}

/// pugixml would keep an unknown entity as text.
void Fragment::checkReferences() const {
  const std::string_view all = piece_.text;
  if (all.find('&') == std::string_view::npos) return;
  for (std::size_t at = all.find_first_of("&<"); at != std::string_view::npos; at = all.find_first_of("&<", at + 1)) {
    const std::string_view rest = all.substr(at);
    if (rest.starts_with("<!") || rest.starts_with("<?")) {
      const std::string_view closer = rest[1] == '?' ? "?>" : (rest.starts_with("<!--") ? "-->" : "]]>");
      at = std::min(all.find(closer, at), all.size());
    } else if (rest.front() == '&') {
      const std::string_view name = rest.substr(1, rest.substr(0, 16).find(';') - 1);
      if (!isKnownReference(name))
        failAt(at, "the XML has an undefined entity or a bare '&': " + inQuotes(rest.substr(0, 16)) + ".");
    }
  }
}

std::string_view Fragment::text(pugi::xml_node node, const char* attribute) const {
  const pugi::xml_attribute found = node.attribute(attribute);
  if (!found) fail(node, "<" + std::string(node.name()) + "> lacks the attribute " + inQuotes(attribute) + ".");
  return found.value();
}

double Fragment::toNumber(pugi::xml_node node, std::string_view what, std::string_view text) const {
  if (const auto value = parseDouble(trimmed(text))) return *value;
  fail(node, inQuotes(what) + " of <" + node.name() + "> is not a number: " + inQuotes(text) + ".");
}

double Fragment::number(pugi::xml_node node, const char* attribute) const {
  return toNumber(node, attribute, text(node, attribute));
}

double Fragment::optionalNumber(pugi::xml_node node, pugi::xml_attribute attribute) const {
  return *attribute.value() == 0 ? missing : toNumber(node, attribute.name(), attribute.value());
}

std::int8_t Fragment::toCharge(pugi::xml_node node, std::string_view text) const {
  const double charge = text.empty() ? 0 : toNumber(node, "charge", text);
  if (!(std::abs(charge) <= mostCharge)) fail(node, "the charge " + inQuotes(text) + " is beyond the limit of 127.");
  return static_cast<std::int8_t>(charge);
}

void Fragment::fail(pugi::xml_node node, const std::string& cause) const {
  failAt(inText(std::max<std::ptrdiff_t>(0, node.offset_debug())), cause);
}

void Fragment::failAt(std::size_t offset, const std::string& cause) const {
  throw MalformedInput(path_, piece_.line + std::ranges::count(std::string_view(piece_.text).substr(0, offset), '\n'),
                       cause);
}

void streamPieces(const std::string& path, std::vector<std::string> containers,
                  const std::function<ParallelStage(Piece)>& admit, const Progress& progress, std::size_t pieceSize) {
  Splitter splitter(path, std::move(containers), pieceSize);
  pipeline([&]() -> ParallelStage {
    std::optional<Piece> piece = splitter.next();
    if (!piece) return {};
    if (progress) progress(splitter.shareRead());
    return admit(std::move(*piece));
  });
}

void streamFragments(const std::string& path, std::vector<std::string> containers,
                     const std::function<Digest(const Piece&)>& admit, const Progress& progress,
                     std::size_t pieceSize) {
  const auto parse = [&](Piece piece) -> ParallelStage {
    auto digest = admit(piece);
    if (!digest) return [] { return OrderedStage(); };
    return [&path, digest = std::move(digest), piece = std::move(piece)]() mutable -> OrderedStage {
      const auto fragment = std::make_shared<const Fragment>(path, std::move(piece));
      return [fragment, finish = digest(*fragment)] {
        if (finish) finish();
      };
    };
  };
  streamPieces(path, std::move(containers), parse, progress, pieceSize);
}

void forEachItem(const std::string& path, std::vector<std::string> containers,
                 const std::function<void(const Fragment&, pugi::xml_node)>& visit) {
  const auto digest = [&](const Fragment& fragment) -> OrderedStage {
    return [&] {
      for (const pugi::xml_node node : fragment.top()) visit(fragment, node);
    };
  };
  streamFragments(path, std::move(containers), [&](const Piece&) { return digest; }, {});
}

}  // namespace preciquant::xml
