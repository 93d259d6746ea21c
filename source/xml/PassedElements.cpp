#include "ElementWriters.h"
#include "IdentificationReader.h"
#include "preciquant/model/Error.h"
#include "preciquant/xml/Markup.h"

namespace preciquant::xml {
namespace {

/// Copies a piece of XML with some of its parts replaced. The rest stays byte for byte.
class Splicer {
 public:
  explicit Splicer(const Fragment& fragment) : fragment_(fragment), text_(fragment.piece().text) {}

  /// The new value must need no escaping.
  void replace(pugi::xml_attribute attribute, std::string_view value) {
    if (attribute.empty()) return;
    const std::size_t begin = fragment_.offset(attribute);
    edit(begin, text_.find(text_[begin - 1], begin), value);
  }

  void replace(pugi::xml_attribute attribute, double value) {
    number_.clear();
    appendNumber(number_, isMissing(value) ? 0 : value);
    replace(attribute, number_);
  }

  /// Inserts whole lines before the tag at `offset`, and keeps that tag's indentation.
  void insertLines(std::size_t offset, std::string_view lines) {
    while (offset > 0 && (text_[offset - 1] == '\t' || text_[offset - 1] == ' ')) --offset;
    if (!lines.empty()) edit(offset, offset, lines);
  }

  std::string result() {
    std::ranges::stable_sort(edits_, {}, &Edit::begin);
    std::string out;
    out.reserve(text_.size() + replacements_.size());
    std::size_t copied = 0;
    for (const Edit& edit : edits_) {
      out.append(text_, copied, edit.begin - copied).append(replacements_, edit.offset, edit.length);
      copied = edit.end;
    }
    out.append(text_, copied);
    return out;
  }

 private:
  struct Edit {
    std::size_t begin;
    std::size_t end;
    std::size_t offset;
    std::size_t length;
  };

  void edit(std::size_t begin, std::size_t end, std::string_view replacement) {
    edits_.push_back({begin, end, replacements_.size(), replacement.size()});
    replacements_ += replacement;
  }

  const Fragment& fragment_;
  const std::string& text_;
  std::vector<Edit> edits_;
  std::string replacements_;
  std::string number_;
};

class ElementEditor {
 public:
  ElementEditor(const Fragment& fragment, const ConsensusContent& content, const PsmWriter& psms,
                const Carryover::Source& source)
      : fragment_(fragment),
        content_(content),
        psms_(psms),
        source_(source),
        splicer_(fragment),
        paramName_(inputIntensitiesName(content)) {}

  std::string edit(IonIndex ion) {
    auto end = fragment_.piece().itemEnds.begin();
    for (const pugi::xml_node node : fragment_.top().children("consensusElement")) {
      if (ion >= source_.endIon) failAsChanged(node);
      editHandles(node, ion);
      const std::uint64_t id = content_.table.ions[ion].id;
      if (id != uniqueId(node.attribute("id").value()))
        splicer_.replace(node.attribute("id"), "e_" + std::to_string(id));
      if (!source_.idPrefix.empty()) renumber(node);
      addRecords(node, ion++, fragment_.piece().text.rfind("</", *end++ - 1));
    }
    return splicer_.result();
  }

 private:
  [[noreturn]] void failAsChanged(pugi::xml_node node) const {
    fragment_.fail(node, "the file has changed since it was read.");
  }

  void editHandles(pugi::xml_node node, IonIndex ion) {
    const Measurements& all = content_.table.measurements;
    MeasurementIndex m = content_.table.first[ion];
    double sumBefore = 0;
    double sumAfter = 0;
    earlier_.clear();
    for (const pugi::xml_node handle : node.child("groupedElementList").children("element")) {
      if (m == content_.table.first[ion + 1]) failAsChanged(node);
      const pugi::xml_attribute intensity = handle.attribute("it");
      const double before = all.intensity[m];
      const double after = content_.intensity[m];
      const std::uint32_t map = psms_.mapIdOf(all.column[m++]);
      earlier_.emplace_back(map, isMissing(before) ? "0" : trimmed(intensity.value()));
      if (!source_.idPrefix.empty()) splicer_.replace(handle.attribute("map"), std::to_string(map));
      if (!isMissing(before)) sumBefore += before;
      if (!isMissing(after)) sumAfter += after;
      if (after != before && !(isMissing(before) && isMissing(after))) splicer_.replace(intensity, after);
    }
    if (m != content_.table.first[ion + 1]) failAsChanged(node);
    if (sumBefore > 0 && sumAfter != sumBefore) {  // Whether the centroid is a mean or a sum, it stays one.
      const pugi::xml_attribute centroid = node.child("centroid").attribute("it");
      splicer_.replace(centroid, parseDouble(trimmed(centroid.value())).value_or(0) * sumAfter / sumBefore);
    }
  }

  /// Fits the references of a later file into the joined output.
  void renumber(pugi::xml_node node) {
    const auto addPrefix = [&](pugi::xml_attribute refs) {
      splicer_.replace(refs, escaped(withPrefix(refs.value(), source_.idPrefix)));
    };
    for (const pugi::xml_node psm : node.children("PeptideIdentification")) {
      addPrefix(psm.attribute("identification_run_ref"));
      for (const pugi::xml_node hit : psm.children("PeptideHit")) addPrefix(hit.attribute("protein_refs"));
      const pugi::xml_attribute map = userParam(psm, "map_index");
      if (const auto column = source_.columnOfMap.find(map.as_uint()); column != source_.columnOfMap.end()) {
        splicer_.replace(map, std::to_string(psms_.mapIdOf(column->second)));
      }
    }
  }

  void addRecords(pugi::xml_node node, IonIndex ion, std::size_t endTag) {
    lines_.clear();
    psms_.appendOwned(lines_, ion);
    const pugi::xml_node firstParam = node.find_child(isUserParam);
    splicer_.insertLines(firstParam.empty() ? endTag : Fragment::offset(firstParam), lines_);

    const auto byMap = [](const auto& a, const auto& b) { return a.first < b.first; };
    if (!std::ranges::is_sorted(earlier_, byMap)) std::ranges::stable_sort(earlier_, byMap);
    std::string list = "[";
    for (const auto& [map, text] : earlier_) list.append(list.size() > 1 ? "," : "").append(text);
    list += ']';
    lines_.clear();
    if (const pugi::xml_attribute existing = userParam(node, paramName_)) {
      splicer_.replace(existing, list);
    } else {
      lines_.append("\t\t\t<UserParam type=\"floatList\" name=\"")
          .append(paramName_)
          .append("\" value=\"")
          .append(list)
          .append("\"/>\n");
    }
    if (content_.annotate) content_.annotate(ion, lines_);
    splicer_.insertLines(endTag, lines_);
  }

  const Fragment& fragment_;
  const ConsensusContent& content_;
  const PsmWriter& psms_;
  const Carryover::Source& source_;
  Splicer splicer_;
  std::string paramName_;
  std::vector<std::pair<std::uint32_t, std::string_view>> earlier_;
  std::string lines_;
};

}  // namespace

void passElementsThrough(table::OutputFile& file, const ConsensusContent& content, const PsmWriter& psms) {
  for (const Carryover::Source& source : content.carryover.sources) {
    std::size_t nextIon = source.firstIon;
    const auto admit = [&](const Piece& piece) -> std::function<OrderedStage(const Fragment&)> {
      if (piece.kind != Piece::Kind::Items || piece.container != "consensusElementList") return {};
      const IonIndex first = toIndex(std::exchange(nextIon, nextIon + piece.itemEnds.size()));
      if (content.progress) content.progress(first / static_cast<double>(content.table.ions.size() + 1));
      return [&, first](const Fragment& fragment) -> OrderedStage {
        return [&file, text = ElementEditor(fragment, content, psms, source).edit(first)] { file.write(text); };
      };
    };
    streamFragments(source.path, {"consensusElementList"}, admit, {});
    if (nextIon != source.endIon) throw MalformedInput(source.path, "the file has changed since it was read.");
  }
}

}  // namespace preciquant::xml
