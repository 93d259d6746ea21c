#include "IdentificationReader.h"
#include "preciquant/formats/maps/Readers.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {
namespace {

struct FeatureBatch {
  Measurements features;
  std::vector<std::pair<std::size_t, RawPsm>> psms;
};

class FeatureReader {
 public:
  FeatureReader(const std::string& path, FeatureSet& set, const ReadContext& context)
      : path_(path),
        set_(set),
        context_(context),
        ids_(set.identifications, context.carryover),
        column_(toIndex(set.columns.size())) {}

  void read() {
    const auto digest = [this](const xml::Fragment& fragment) -> OrderedStage {
      if (fragment.piece().kind == xml::Piece::Kind::Items && fragment.piece().container == "featureList") {
        return [this, &fragment, batch = parseFeatures(fragment)] { addFeatures(fragment, batch); };
      }
      return [this, &fragment] { addOther(fragment); };
    };
    xml::streamFragments(
        path_, {"featureList"}, [&](const xml::Piece&) { return digest; }, context_.progress, context_.pieceSize);
    finish();
  }

 private:
  void parseFeature(const xml::Fragment& fragment, pugi::xml_node node, FeatureBatch& batch) const {
    std::array<double, 2> position{missing, missing};
    std::optional<double> intensity;
    std::int8_t charge = 0;
    for (const pugi::xml_node child : node) {
      const std::string_view name = child.name();
      if (name == "position") {
        position[child.attribute("dim").as_int() == 0 ? 0 : 1] =
            fragment.toNumber(child, "the text", xml::textOf(child));
      } else if (name == "intensity") {
        intensity = fragment.toNumber(child, "the text", xml::textOf(child));
      } else if (name == "charge") {
        charge = fragment.toCharge(child, trimmed(xml::textOf(child)));
      } else if (name == "UserParam" && child.attribute("name").value() == std::string_view("FAIMS_CV")) {
        batch.features.voltage.resize(batch.features.size() + 1);
        batch.features.voltage.back() = std::fmax(-1000.0F, std::fmin(child.attribute("value").as_float(), 1000.0F));
      } else if (name == "PeptideIdentification") {
        batch.psms.emplace_back(batch.features.size(), ids_.parse(fragment, child, true));
      }
    }
    if (!std::isfinite(position[0]) || !std::isfinite(position[1]) || !intensity) {
      fragment.fail(node, "<feature> needs a finite <position> in both dimensions, and an <intensity>.");
    }
    batch.features.add(column_, *intensity, position[0], position[1]);
    batch.features.featureId.push_back(xml::uniqueId(node.attribute("id").value()));
    batch.features.charge.push_back(charge);
  }

  [[nodiscard]] FeatureBatch parseFeatures(const xml::Fragment& fragment) const {
    FeatureBatch batch;
    for (const pugi::xml_node node : fragment.top().children("feature")) parseFeature(fragment, node, batch);
    return batch;
  }

  void addFeatures(const xml::Fragment& fragment, const FeatureBatch& batch) {
    Measurements& all = set_.features;
    const std::size_t first = all.size();
    const Measurements& parsed = batch.features;
    for (std::size_t f = 0; f < parsed.size(); ++f)
      all.add(column_, screen_(parsed.intensity[f]), parsed.rt[f], parsed.mz[f]);
    if (!parsed.voltage.empty()) {
      all.voltage.resize(first);
      all.voltage.insert(all.voltage.end(), parsed.voltage.begin(), parsed.voltage.end());
    }
    if (!all.voltage.empty()) all.voltage.resize(all.size());
    all.featureId.insert(all.featureId.end(), parsed.featureId.begin(), parsed.featureId.end());
    all.charge.insert(all.charge.end(), parsed.charge.begin(), parsed.charge.end());
    for (const auto& [feature, raw] : batch.psms) ids_.add(fragment, raw, toIndex(first + feature), column_);
  }

  void addOther(const xml::Fragment& fragment) {
    for (pugi::xml_node node : fragment.top()) {
      if (xml::isNamed(node, "featureMap")) {
        uniqueId_ = xml::uniqueId(node.attribute("id").value());
      } else if (xml::isNamed(node, "IdentificationRun")) {
        ids_.addRun(fragment, node);
      } else if (xml::isNamed(node, "UnassignedPeptideIdentification")) {
        ids_.add(fragment, ids_.parse(fragment, node, true), noIndex, column_);
      } else if (xml::isNamed(node, "dataProcessing")) {
        repairDate(node.attribute("completion_time"));
        std::string text;
        xml::appendNode(text, node, 1);
        context_.carryover.keep(Carryover::Section::Processing, text);
      } else if (xml::isUserParam(node)) {
        if (node.attribute("name").value() == std::string_view("spectra_data"))
          spectraFiles_ = xml::stringList(node.attribute("value").value());
        node.set_name("UserParam");
        xml::appendNode(mapParams_, node, 3);
      }
    }
  }

  /// OpenMS tells the features of a consensus element apart by their ids, and old files have none.
  void ensureIds() {
    const std::span<std::uint64_t> ids = std::span(set_.features.featureId).subspan(set_.first.back());
    if (std::ranges::count(ids, 0U) < 2) return;
    std::iota(ids.begin(), ids.end(), 1U);
    context_.summary.changed("features without ids (numbered from 1)", ids.size());
  }

  void finish() {
    if (std::ranges::none_of(spectraFiles_, namesARun)) spectraFiles_ = ids_.spectraFiles();
    sortUnique(spectraFiles_);
    const bool isNamedInside = spectraFiles_.size() == 1 && namesARun(spectraFiles_.front());
    const std::string& name = isNamedInside ? spectraFiles_.front() : path_;
    set_.columns.push_back({.run = runStem(name), .path = name, .nameIsGuessed = !isNamedInside});
    ensureIds();

    Carryover::Map map{column_, {}, std::move(mapParams_)};

    if (uniqueId_ != 0) xml::appendAttribute(map.attributes, "unique_id", std::to_string(uniqueId_));
    xml::appendAttribute(map.attributes, "label", "label-free");
    xml::appendAttribute(map.attributes, "size", std::to_string(set_.features.size() - set_.first.back()));
    context_.carryover.maps.push_back(std::move(map));
    if (set_.features.size() == set_.first.back()) context_.summary.warn(path_ + " has no features.");
    set_.first.push_back(toIndex(set_.features.size()));
    screen_.report(context_.summary);
  }

  const std::string& path_;
  FeatureSet& set_;
  const ReadContext& context_;
  IdentificationReader ids_;
  ColumnIndex column_;
  std::uint64_t uniqueId_ = 0;
  std::vector<std::string> spectraFiles_;
  std::string mapParams_;
  IntensityScreen screen_;
};

}  // namespace

void readFeatureXml(const std::string& path, FeatureSet& features, const ReadContext& context) {
  FeatureReader(path, features, context).read();
}

}  // namespace preciquant::maps
