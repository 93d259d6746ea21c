#include <utility>

#include "Handles.h"
#include "IdentificationReader.h"
#include "Sites.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Reserve.h"
#include "preciquant/formats/maps/Readers.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {
namespace {

/// The consensus elements of one piece. A measurement's column is still the file's map id.
struct ElementBatch {
  std::vector<Ion> ions;
  std::vector<std::size_t> ends;
  std::vector<pugi::xml_node> nodes;
  Measurements measurements;
  std::vector<std::pair<std::size_t, RawPsm>> psms;
  std::optional<SiteFinder> sites;  ///< Only if the elements will be written.
};

/// OpenMS writes 0 for a position that it does not know.
double position(double value) { return value == 0 || std::isinf(value) ? missing : value; }

class ConsensusReader {
 public:
  ConsensusReader(const std::string& path, IonTable& table, const ReadContext& context)
      : table_(table),
        context_(context),
        ids_(table.identifications, context.carryover),
        firstColumn_(table.columns.size()),
        source_{path, ids_.prefix(), {}, {}} {}

  void read() {
    const auto admit = [this](xml::Piece piece) -> ParallelStage {
      return [this, piece = std::move(piece)]() mutable { return parse(std::move(piece)); };
    };
    xml::streamPieces(source_.path, {"consensusElementList"}, admit, context_.progress, context_.pieceSize);
    finish();
  }

 private:
  OrderedStage parse(xml::Piece piece) {
    if (piece.kind != xml::Piece::Kind::Items || piece.container != "consensusElementList")
      return [this, fragment = std::make_shared<const xml::Fragment>(source_.path, std::move(piece))] {
        addOther(*fragment);
      };
    HandleReader handles;
    const auto fragment = std::make_shared<const xml::Fragment>(
        source_.path, std::move(piece), [&](std::string_view text) { return handles.readPlain(text); });
    return [this, fragment, batch = parseElements(*fragment, handles)]() mutable { addElements(*fragment, batch); };
  }

  [[nodiscard]] ElementBatch parseElements(const xml::Fragment& fragment, HandleReader& handles) const {
    ElementBatch batch;
    if (context_.carryover.enabled) batch.sites.emplace(fragment, !source_.idPrefix.empty());
    for (const pugi::xml_node node : fragment.top()) {
      if (node.type() != pugi::node_element) continue;
      if (!xml::isNamed(node, "consensusElement"))
        fragment.fail(node, "expected <consensusElement>, but found <" + std::string(node.name()) + ">.");
      const pugi::xml_node centroid = node.child("centroid");
      if (centroid.empty()) fragment.fail(node, "<consensusElement> has no <centroid>.");
      Ion ion{xml::uniqueId(node.attribute("id").value()), position(fragment.number(centroid, "rt")),
              position(fragment.number(centroid, "mz")), fragment.toCharge(node, node.attribute("charge").value())};
      if (batch.sites) batch.sites->startElement(node, centroid);
      const HandleReader::List list = handles.read(fragment, node.child("groupedElementList"));
      for (const Handle& handle : list.handles) {
        batch.measurements.add(handle.map, handle.intensity, position(handle.rt), position(handle.mz));
        if (batch.sites) batch.sites->addHandle(handle);
      }
      if (ion.charge == 0) ion.charge = int{fragment.toCharge(node, list.charge)};
      ion.purity = fragment.optionalNumber(node, xml::userParam(node, "precursor_purity"));
      ion.name = xml::userParam(node, "scan_id").value();
      if (ion.name.empty()) ion.name = xml::userParam(node, "transition").value();
      for (const pugi::xml_node psm : node.children("PeptideIdentification")) {
        batch.psms.emplace_back(batch.ions.size(), ids_.parse(fragment, psm, false));
      }
      batch.ions.push_back(std::move(ion));
      batch.ends.push_back(batch.measurements.size());
      batch.nodes.push_back(node);
      if (batch.sites) batch.sites->endElement(node);
    }
    return batch;
  }

  [[nodiscard]] ColumnIndex columnOf(std::optional<std::uint32_t> map) const {
    if (map && *map < denseColumns_.size()) return denseColumns_[*map];
    const auto found = map ? source_.columnOfMap.find(*map) : source_.columnOfMap.end();
    return found == source_.columnOfMap.end() ? noIndex : found->second;
  }

  /// Growing by copying would take as long as parsing. The first piece tells roughly what the study holds.
  void makeRoom(const xml::Fragment& fragment, const ElementBatch& batch) {
    const std::size_t pieces = (context_.studyBytes + context_.studyBytes / 4) / fragment.piece().text.size();
    table_.measurements.reserve(pieces * batch.measurements.size());
    reserveLarge(table_.ions, pieces * batch.ions.size());
    reserveLarge(table_.identifications.psms, table_.identifications.psms.size() + pieces * batch.psms.size());
  }

  void addElements(const xml::Fragment& fragment, ElementBatch& batch) {
    if (table_.ions.empty()) makeRoom(fragment, batch);
    const std::size_t firstIon = table_.ions.size();
    Measurements& parsed = batch.measurements;
    std::size_t m = 0;
    for (std::size_t i = 0; i < batch.ions.size(); ++i) {
      for (; m < batch.ends[i]; ++m) {
        const ColumnIndex column = columnOf(parsed.column[m]);
        if (column == noIndex)
          fragment.fail(batch.nodes[i], "an element refers to map " + std::to_string(parsed.column[m]) +
                                            ", which <mapList> does not have.");
        parsed.column[m] = column;
        parsed.intensity[m] = screen_(parsed.intensity[m]);
      }
      Ion& ion = batch.ions[i];
      if (context_.carryover.enabled) {
        const std::uint64_t stated = std::exchange(ion.id, context_.carryover.claimElementId(ion.id));
        if (ion.id != stated) ++renumbered_;
      }
      table_.ions.push_back(std::move(ion));
      table_.first.push_back(toIndex(table_.measurements.size() + m));
    }
    table_.measurements.append(parsed);
    for (const auto& [ion, raw] : batch.psms) ids_.add(fragment, raw, toIndex(firstIon + ion), columnOf(raw.mapIndex));
    if (batch.sites) source_.passages.push_back(batch.sites->keep(context_.carryover.spool, toIndex(firstIon)));
  }

  void addMap(const xml::Fragment& fragment, pugi::xml_node node, std::uint32_t idOffset) {
    const std::uint32_t id = mapId(fragment, node, fragment.text(node, "id"));
    const std::string name = node.attribute("name").value();
    if (name == "mergedConsensusXMLFile") {
      throw IncompatibleInput(source_.path +
                              " was joined by rows with FileMerger, which loses the run that each value came from. "
                              "Merge with '-append_method append_cols', or give the unmerged files to -in.");
    }
    const ColumnIndex index = toIndex(table_.columns.size());
    if (!source_.columnOfMap.emplace(id, index).second)
      fragment.fail(node, "two maps have the id " + std::to_string(id) + ".");
    if (id == denseColumns_.size()) denseColumns_.push_back(index);
    Column& column = table_.columns.emplace_back(describeColumn(name, node.attribute("label").value(),
                                                                xml::userParam(node, "channel_name").value(),
                                                                xml::userParam(node, "channel_id").as_int(-1)));
    column.fraction = xml::userParam(node, "fraction").as_int(1);

    Carryover::Map& map = context_.carryover.maps.emplace_back(Carryover::Map{id + idOffset, {}, {}});

    for (const pugi::xml_attribute attribute : node.attributes()) {
      const std::string_view key = attribute.name();
      if (key != "id" && key != "name") xml::appendAttribute(map.attributes, key, attribute.value());
    }
    for (const pugi::xml_node child : node) xml::appendNode(map.children, child, 3);
  }

  void addOther(const xml::Fragment& fragment) {
    const xml::Piece& piece = fragment.piece();
    if (piece.kind == xml::Piece::Kind::Open && piece.container == "consensusElementList")
      section_ = Carryover::Section::AfterElements;
    if (piece.kind == xml::Piece::Kind::Open && piece.container == "consensusXML" &&
        context_.carryover.rootTag.empty()) {
      context_.carryover.rootTag = piece.text;
    }
    if (piece.kind != xml::Piece::Kind::Items) return;
    for (const pugi::xml_node node : fragment.top()) {
      if (xml::isNamed(node, "IdentificationRun")) {
        ids_.addRun(fragment, node);
        section_ = Carryover::Section::BeforeMaps;
      } else if (xml::isNamed(node, "UnassignedPeptideIdentification")) {
        const RawPsm raw = ids_.parse(fragment, node, true);
        ids_.add(fragment, raw, noIndex, noIndex);
        unassigned_.emplace_back(table_.identifications.psms.size() - 1, raw.mapIndex);
      } else if (xml::isNamed(node, "mapList")) {
        std::uint32_t idOffset = 0;
        for (const Carryover::Map& map : context_.carryover.maps) idOffset = std::max(idOffset, map.id + 1);
        for (const pugi::xml_node map : node.children("map")) addMap(fragment, map, idOffset);
      } else {
        keepVerbatim(node);
      }
    }
  }

  void keepVerbatim(pugi::xml_node node) {
    if (xml::isNamed(node, "dataProcessing")) {
      section_ = Carryover::Section::Processing;
      repairDate(node.attribute("completion_time"));
    }
    std::string text;
    xml::appendNode(text, node, 1);
    context_.carryover.keep(xml::isUserParam(node) ? Carryover::Section::UserParams : section_, text);
  }

  void finish() {
    if (table_.columns.size() == firstColumn_) throw EmptyInput(source_.path, "the consensusXML lists no maps.");
    nameColumns(table_.columns, firstColumn_, ids_.spectraFiles(), source_.path, context_.summary);
    context_.summary.changed("element ids that occur twice (renumbered)", renumbered_);
    for (const auto& [psm, map] : unassigned_) table_.identifications.psms[psm].column = columnOf(map);
    screen_.report(context_.summary);
    context_.carryover.sources.push_back(std::move(source_));
    context_.carryover.psmsInSources = table_.identifications.psms.size();
  }

  IonTable& table_;
  const ReadContext& context_;
  IdentificationReader ids_;
  std::size_t firstColumn_;
  std::size_t renumbered_ = 0;
  Carryover::Source source_;
  std::vector<ColumnIndex> denseColumns_;  ///< For the usual map ids 0, 1, 2, ...
  std::vector<std::pair<std::size_t, std::optional<std::uint32_t>>> unassigned_;
  Carryover::Section section_ = Carryover::Section::UserParams;
  IntensityScreen screen_;
};

}  // namespace

void readConsensusXml(const std::string& path, IonTable& table, const ReadContext& context) {
  ConsensusReader(path, table, context).read();
}

}  // namespace preciquant::maps
