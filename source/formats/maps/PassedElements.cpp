#include <charconv>

#include "ElementWriters.h"
#include "IdentificationReader.h"
#include "Sites.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {
namespace {

/// Reads stretches of a file again, from its start towards its end.
class Rereader {
 public:
  explicit Rereader(const std::string& path) : file_(path) {}

  /// Returns less if the file has become shorter.
  std::string read(std::uint64_t offset, std::size_t length) {
    while (position_ < offset) {
      if (next(std::min<std::uint64_t>(offset - position_, xml::Splitter::defaultPieceSize)).empty()) return {};
    }
    return next(length);
  }

 private:
  std::string next(std::size_t length) {
    std::string text = std::move(surplus_);
    while (text.size() < length && file_.read(text, length - text.size())) {
    }
    length = std::min(length, text.size());
    surplus_ = text.substr(length);
    text.resize(length);
    position_ += length;
    return text;
  }

  io::InputFile file_;
  std::uint64_t position_ = 0;
  std::string surplus_;
};

/// Copies a piece of consensus elements with changes at its sites. The rest stays byte for byte.
class ElementEditor {
 public:
  ElementEditor(std::string_view text, const ConsensusContent& content, const PsmWriter& psms,
                const Carryover::Source& source)
      : text_(text),
        content_(content),
        all_(content.table.measurements),
        psms_(psms),
        source_(source),
        recordName_(inputIntensitiesName(content)) {}

  std::string edit(std::span<const Site> sites, IonIndex firstIon) {
    out_.reserve(text_.size() + text_.size() / 2);
    for (ion_ = firstIon; !sites.empty(); ++ion_) {
      const auto count = std::ranges::find(sites, Site::Kind::ElementEnd, &Site::kind) - sites.begin() + 1;
      prepareRecord(sites.first(count));
      nextIntensity_ = nextMap_ = content_.table.first[ion_];
      for (const Site site : sites.first(count)) editAt(site);
      sites = sites.subspan(count);
    }
    return std::move(out_.append(text_.substr(copied_)));
  }

 private:
  std::string& insertAt(Site site) {
    out_.append(text_.substr(copied_, site.offset - copied_));
    copied_ = site.offset;
    return out_;
  }

  /// Leaves out the attribute's value. The caller appends the new one.
  std::string& replaceAt(Site site) {
    insertAt(site);
    copied_ += rawValue(text_, site).size();
    return out_;
  }

  void editAt(Site site) {
    using enum Site::Kind;
    switch (site.kind) {
      case ElementId: return editId(site);
      case CentroidIntensity: return editCentroid(site);
      case HandleIntensity: return editIntensity(site, nextIntensity_++);
      case HandleMap: replaceAt(site) += std::to_string(psms_.mapIdOf(all_.column[nextMap_++])); return;
      case PsmMap: return editPsmMap(site);
      case References:
        return xml::appendEscaped(replaceAt(site), withPrefix(decodedValue(text_, site), source_.idPrefix));
      case RecordName: return;
      case RecordValue:
        if (site == earlierRecord_) replaceAt(site) += record_;
        return;
      case BeforeParams: return psms_.appendOwned(insertAt(site), ion_);
      case ElementEnd: return addRecords(insertAt(site));
    }
  }

  void editId(Site site) {
    const std::uint64_t id = content_.table.ions[ion_].id;
    if (id != xml::uniqueId(rawValue(text_, site))) replaceAt(site).append("e_").append(std::to_string(id));
  }

  /// Whether the centroid is a mean or a sum, it stays one.
  void editCentroid(Site site) {
    double sumBefore = 0;
    double sumAfter = 0;
    for (MeasurementIndex m = content_.table.first[ion_]; m < content_.table.first[ion_ + 1]; ++m) {
      if (!isMissing(all_.intensity[m])) sumBefore += all_.intensity[m];
      if (!isMissing(content_.intensity[m])) sumAfter += content_.intensity[m];
    }
    if (sumBefore == 0 || sumAfter == sumBefore) return;
    const double centroid = parseDouble(trimmed(decodedValue(text_, site))).value_or(0) * sumAfter / sumBefore;
    appendNumber(replaceAt(site), isMissing(centroid) ? 0 : centroid);
  }

  void editIntensity(Site site, MeasurementIndex m) {
    const double after = content_.intensity[m];
    if (after == all_.intensity[m] || (isMissing(after) && isMissing(all_.intensity[m]))) return;
    appendNumber(replaceAt(site), isMissing(after) ? 0 : after);
  }

  void editPsmMap(Site site) {
    const std::string value(trimmed(decodedValue(text_, site)));
    std::uint32_t id = 0;
    std::from_chars(value.data(), value.data() + value.size(), id);
    const auto column = source_.columnOfMap.find(id);
    if (column != source_.columnOfMap.end()) replaceAt(site) += std::to_string(psms_.mapIdOf(column->second));
  }

  /// Lists the element's intensities as they came in, and looks for the list of an earlier run of the same tool.
  void prepareRecord(std::span<const Site> sites) {
    intensities_.clear();
    recordValues_.clear();
    std::size_t nameCount = 0;
    std::optional<std::size_t> ownName;
    MeasurementIndex m = content_.table.first[ion_];
    for (const Site site : sites) {
      if (site.kind == Site::Kind::HandleIntensity) {
        intensities_.emplace_back(psms_.mapIdOf(all_.column[m]),
                                  isMissing(all_.intensity[m]) ? "0" : trimmed(rawValue(text_, site)));
        ++m;
      } else if (site.kind == Site::Kind::RecordValue) {
        recordValues_.push_back(site);
      } else if (site.kind == Site::Kind::RecordName) {
        if (decodedValue(text_, site) == recordName_) ownName = nameCount;
        ++nameCount;
      }
    }
    earlierRecord_ = ownName ? std::optional(recordValues_[*ownName]) : std::nullopt;

    const auto byMap = [](const auto& a, const auto& b) { return a.first < b.first; };
    if (!std::ranges::is_sorted(intensities_, byMap)) std::ranges::stable_sort(intensities_, byMap);
    record_ = '[';
    for (const auto& [map, text] : intensities_) {
      if (record_.size() > 1) record_ += ',';
      record_ += text;
    }
    record_ += ']';
  }

  void addRecords(std::string& out) const {
    if (!earlierRecord_) {
      out.append("\t\t\t<UserParam type=\"floatList\" name=\"").append(recordName_);
      out.append("\" value=\"").append(record_).append("\"/>\n");
    }
    if (content_.annotate) content_.annotate(ion_, out);
  }

  std::string_view text_;
  const ConsensusContent& content_;
  const Measurements& all_;
  const PsmWriter& psms_;
  const Carryover::Source& source_;
  std::string recordName_;
  std::string out_;
  std::size_t copied_ = 0;

  // Of the present element.
  IonIndex ion_ = 0;
  MeasurementIndex nextIntensity_ = 0;
  MeasurementIndex nextMap_ = 0;
  std::vector<std::pair<std::uint32_t, std::string_view>> intensities_;
  std::vector<Site> recordValues_;
  std::optional<Site> earlierRecord_;
  std::string record_;
};

}  // namespace

void passElementsThrough(io::OutputFile& file, const ConsensusContent& content, const PsmWriter& psms) {
  const io::Spool& spool = content.carryover.spool;
  for (const Carryover::Source& source : content.carryover.sources) {
    Rereader input(source.path);
    auto next = source.passages.begin();
    pipeline([&]() -> ParallelStage {
      if (next == source.passages.end()) return {};
      const Carryover::Passage& passage = *next++;
      if (content.progress) content.progress(passage.firstIon / static_cast<double>(content.table.ions.size() + 1));
      std::string text;
      if (passage.isInSpool) {
        spool.copyTo(text, passage.offset, passage.length);
      } else {
        text = input.read(passage.offset, passage.length);
      }
      return [&, text = std::move(text)]() -> OrderedStage {
        if (text.size() != passage.length || digestOf(text) != passage.digest)
          throw MalformedInput(source.path, "the file has changed since it was read.");
        ElementEditor editor(text, content, psms, source);
        return [&file, edited = editor.edit(sitesOf(passage, spool), passage.firstIon)] { file.write(edited); };
      };
    });
  }
}

}  // namespace preciquant::maps
