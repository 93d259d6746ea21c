#include "IdentificationReader.h"
#include "preciquant/formats/maps/Readers.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {
namespace {

/// idXML keeps search parameters apart and nests PSMs in their run. This rewrites both in consensusXML's way.
class IdXmlReader {
 public:
  IdXmlReader(const std::string& path, Identifications& identifications, const ReadContext& context)
      : path_(path), identifications_(identifications), context_(context), ids_(identifications, context.carryover) {}

  std::vector<SearchedRun> read() {
    int runsSeen = 0;
    const auto admit = [&](const xml::Piece& piece) {
      if (piece.kind == xml::Piece::Kind::Open && piece.container == "IdentificationRun") ++runsSeen;
      return [this, runId = "PI_" + std::to_string(runsSeen - 1)](const xml::Fragment& fragment) -> OrderedStage {
        std::vector<RawPsm> psms;
        for (const pugi::xml_node node : fragment.top().children("PeptideIdentification")) {
          psms.push_back(ids_.parse(fragment, node, true, runId));
        }
        return [this, &fragment, runId, psms = std::move(psms)] {
          addFrame(fragment, runId);
          for (const RawPsm& raw : psms) addPsm(fragment, raw);
        };
      };
    };
    xml::streamFragments(path_, {"IdentificationRun"}, admit, context_.progress, context_.pieceSize);
    if (runs_.empty()) runs_.push_back({path_, {}, {}});
    return std::move(runs_);
  }

 private:
  void openRun(pugi::xml_node run, const std::string& runId) {
    repairDate(run.attribute("date"));
    runText_ = "\t<IdentificationRun";
    xml::appendAttribute(runText_, "id", ids_.prefix() + runId);
    for (const char* name : {"date", "search_engine", "search_engine_version"})
      xml::appendAttribute(runText_, name, run.attribute(name).value());
    runText_ += ">\n" + parameters_[run.attribute("search_parameters_ref").value()];
    firstFile_ = ids_.spectraFiles().size();
  }

  void addFrame(const xml::Fragment& fragment, const std::string& runId) {
    if (fragment.piece().kind == xml::Piece::Kind::Close && fragment.piece().container == "IdentificationRun") {
      context_.carryover.keep(Carryover::Section::IdentificationRuns, runText_ + "\t</IdentificationRun>\n");
    }
    for (pugi::xml_node node : fragment.top()) {
      if (xml::isNamed(node, "IdentificationRun")) {
        openRun(node, runId);
      } else if (xml::isNamed(node, "SearchParameters")) {
        std::string& text = parameters_[node.attribute("id").value()];
        node.remove_attribute("id");
        xml::appendNode(text, node, 2);
      } else if (xml::isNamed(node, "ProteinIdentification")) {
        ids_.addProteins(fragment, node);
        xml::appendNode(runText_, node, 2);
      }
    }
  }

  /// A merged file says for each PSM which run it came from.
  [[nodiscard]] std::string spectraPathOf(const xml::Fragment& fragment, pugi::xml_node psm) const {
    const auto files = std::span(ids_.spectraFiles()).subspan(firstFile_);
    if (files.empty()) return xml::userParam(psm, "file_origin").value();
    if (files.size() == 1) return namesARun(files.front()) ? files.front() : "";
    pugi::xml_attribute index = xml::userParam(psm, "id_merge_index");
    if (index.empty()) index = xml::userParam(psm, "map_index");
    if (index.empty() || index.as_uint() >= files.size()) {
      fragment.fail(psm,
                    "the search covers several runs, but this identification has no valid 'id_merge_index' to say "
                    "which is its own.");
    }
    return files[index.as_uint()];
  }

  void addPsm(const xml::Fragment& fragment, const RawPsm& raw) {
    const std::string spectraPath = spectraPathOf(fragment, raw.node);
    const auto [run, isNew] = runNames_.add(spectraPath);
    if (isNew) runs_.push_back({path_, spectraPath, {}});
    pugi::xml_attribute spectrum = raw.node.attribute("spectrum_reference");
    if (spectrum.empty()) spectrum = xml::userParam(raw.node, "spectrum_reference");
    runs_[run].psms.push_back({toIndex(identifications_.psms.size()), spectrum.value()});
    ids_.add(fragment, raw, noIndex, noIndex);
  }

  const std::string& path_;
  Identifications& identifications_;
  const ReadContext& context_;
  IdentificationReader ids_;
  std::map<std::string, std::string> parameters_;
  std::string runText_;
  std::size_t firstFile_ = 0;
  Dictionary runNames_;
  std::vector<SearchedRun> runs_;
};

}  // namespace

std::vector<SearchedRun> readIdXml(const std::string& path, Identifications& identifications,
                                   const ReadContext& context) {
  return IdXmlReader(path, identifications, context).read();
}

}  // namespace preciquant::maps
