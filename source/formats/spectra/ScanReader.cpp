#include <map>
#include <set>

#include "Accessions.h"
#include "BinaryArrays.h"
#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"

namespace preciquant::spectra {
namespace {

void refuseVendorFormats(const std::string& path) {
  std::string name = lowerCase(path);
  while (name.ends_with('/')) name.pop_back();
  for (const char* extension : {".raw", ".d", ".wiff", ".wiff2", ".tdf", ".baf"}) {
    if (!name.ends_with(extension)) continue;
    throw IncompatibleInput(path +
                            " is in a vendor's format. Convert it to mzML first, with ProteoWizard's msconvert, or for "
                            "Thermo's .raw with ThermoRawFileParser.");
  }
}

/// What the scans of one piece yield.
struct ScanBatch {
  std::vector<std::pair<pugi::xml_node, Scan>> scans;
  std::size_t otherLevels = 0;
  std::size_t badPeaks = 0;
  std::size_t emptyScans = 0;
  bool hasPositive = false;
  bool hasNegative = false;
  bool hasMobility = false;
};

class ScanReader {
 public:
  ScanReader(const std::string& path, const ScanHandlers& handlers, Summary& summary)
      : path_(path), handlers_(handlers), summary_(summary) {}

  std::string readName() {
    xml::Splitter splitter(path_, {"mzML", "run", "spectrumList", "msRun"});
    while (std::optional<xml::Piece> piece = splitter.next()) {
      if (piece->container == "run") break;
      if (piece->kind != xml::Piece::Kind::Items || (piece->container != "mzML" && piece->container != "msRun"))
        continue;
      const xml::Fragment fragment(path_, std::move(*piece));
      readMzMlHeader(fragment);
      consume(fragment, {});
      if (fragment.piece().container == "msRun") break;
    }
    return runPath();
  }

  std::string read() {
    const auto admit = [&](const xml::Piece& piece) -> xml::Digest {
      if (piece.kind != xml::Piece::Kind::Items) return {};
      // Scans refer to the header, so it is read before any of them is handed out.
      if (piece.container == "mzML" && !scansHaveBegun_) readMzMlHeader(xml::Fragment(path_, piece));
      if (piece.container != "spectrumList" && piece.container != "msRun") return {};
      scansHaveBegun_ = true;
      return [this](const xml::Fragment& fragment) -> OrderedStage {
        return [this, &fragment, batch = parse(fragment)] { consume(fragment, batch); };
      };
    };
    xml::streamFragments(path_, {"mzML", "run", "spectrumList", "chromatogramList", "indexList", "index", "msRun"},
                         admit, handlers_.progress);
    if (scanCount_ == 0 && handlers_.level == 2) throw IncompatibleInput(path_ + " has no MS2 spectra.");
    if (hasMobility_)
      summary_.warn(path_ + " has ion mobility, which is not used. Ions that only it separates are added up.");
    if (scanCount_ == 0)
      throw IncompatibleInput(path_ +
                              " has no MS1 scans. Features are found in MS1 scans, so convert the raw file without a "
                              "filter on the MS level.");
    summary_.read("MS" + std::to_string(handlers_.level) + " scans", scanCount_);
    if (hasPositive_ && hasNegative_)
      summary_.warn(path_ + " switches polarity, and its scans are treated as one series. Split it with FileFilter.");
    return runPath();
  }

 private:
  using Terms = std::map<std::string, std::string, std::less<>>;

  void readMzMlHeader(const xml::Fragment& fragment) {
    for (const pugi::xml_node group :
         fragment.top().child("referenceableParamGroupList").children("referenceableParamGroup")) {
      paramGroups_[group.attribute("id").value()] = termsOf(group);
    }
    for (const pugi::xml_node file :
         fragment.top().child("fileDescription").child("sourceFileList").children("sourceFile")) {
      sourceFiles_.insert(file.attribute("name").value());
    }
  }

  /// Workflow systems rename files, so the name inside counts, unless the file's own name extends it, as a part's does.
  [[nodiscard]] std::string runPath() const {
    const std::string inner = sourceFiles_.size() == 1 ? runStem(*sourceFiles_.begin()) : "";
    const bool isGeneric = inner.empty() || inner.starts_with('_') || lowerCase(inner) == "analysis";
    return isGeneric || runStem(path_).starts_with(inner) ? path_ : *sourceFiles_.begin();
  }

  [[nodiscard]] Terms termsOf(pugi::xml_node node) const {
    Terms terms;
    for (const pugi::xml_node child : node) {
      if (xml::isNamed(child, "cvParam"))
        terms.emplace(child.attribute("accession").value(), child.attribute("value").value());
      if (!xml::isNamed(child, "referenceableParamGroupRef")) continue;
      if (const auto group = paramGroups_.find(child.attribute("ref").value()); group != paramGroups_.end())
        terms.insert(group->second.begin(), group->second.end());
    }
    return terms;
  }

  static ArrayEncoding encodingOf(const Terms& terms) {
    const auto any = [&](std::initializer_list<const char*> accessions) {
      return std::ranges::any_of(accessions, [&](const char* a) { return terms.contains(a); });
    };
    ArrayEncoding encoding;
    encoding.isInteger = any({cv::int32, cv::int64});
    encoding.isZipped = any({cv::zlib, cv::numpressLinearZlib, cv::numpressIntegerZlib, cv::numpressLoggedZlib});
    if (any({cv::float32, cv::int32})) encoding.bytes = 4;
    if (any({cv::float64, cv::int64})) encoding.bytes = 8;
    if (any({cv::numpressLinear, cv::numpressLinearZlib})) encoding.numpress = Numpress::Linear;
    if (any({cv::numpressInteger, cv::numpressIntegerZlib})) encoding.numpress = Numpress::PositiveInteger;
    if (any({cv::numpressLogged, cv::numpressLoggedZlib})) encoding.numpress = Numpress::ShortLogged;
    return encoding;
  }

  /// 0 where there is none.
  static double numberIn(const Terms& terms, const char* accession) {
    const auto found = terms.find(accession);
    const double value = found == terms.end() ? 0 : parseDouble(found->second).value_or(0);
    return std::isfinite(value) ? value : 0;
  }

  static bool hasAny(const Terms& terms, std::string_view accessions) {
    return std::ranges::any_of(split(accessions, "|"),
                               [&](std::string_view accession) { return terms.contains(accession); });
  }

  void readPrecursor(pugi::xml_node spectrum, Scan& scan) const {
    const pugi::xml_node precursor = spectrum.child("precursorList").child("precursor");
    const Terms ion = termsOf(precursor.child("selectedIonList").child("selectedIon"));
    scan.id = spectrum.attribute("id").value();
    scan.precursorMz = numberIn(ion, cv::selectedMz);
    scan.precursorCharge = static_cast<int>(std::clamp<double>(numberIn(ion, cv::chargeState), 0, mostCharge));
    scan.isEtd = hasAny(termsOf(precursor.child("activation")), cv::electronMethods);
  }

  void parseMzMlSpectrum(const xml::Fragment& fragment, pugi::xml_node node, ScanBatch& batch) const {
    const Terms terms = termsOf(node);
    const auto level = terms.find(cv::msLevel);
    if (level == terms.end() ? !terms.contains(cv::ms1Spectrum) || handlers_.level != 1
                             : parseDouble(trimmed(level->second)) != handlers_.level) {
      ++batch.otherLevels;
      return;
    }
    const pugi::xml_node time =
        node.child("scanList").child("scan").find_child_by_attribute("cvParam", "accession", cv::scanStartTime);
    if (time.empty() && node.attribute("defaultArrayLength").as_int(1) == 0) {
      ++batch.emptyScans;
      return;
    }
    if (time.empty()) fragment.fail(node, "the spectrum has no scan start time.");
    const std::string_view unit = time.attribute("unitAccession").value();
    const bool inMinutes = unit == cv::minute || unit == cv::obsoleteMinute ||
                           time.attribute("unitName").value() == std::string_view("minute");
    Scan scan{fragment.number(time, "value") * (inMinutes ? 60 : 1)};
    if (terms.contains(cv::centroid)) scan.kind = Scan::Kind::Centroid;
    if (terms.contains(cv::profile)) scan.kind = Scan::Kind::Profile;
    Terms further = termsOf(node.child("scanList").child("scan"));
    further.insert(terms.begin(), terms.end());
    scan.voltage = numberIn(further, cv::faimsVoltage);
    batch.hasMobility |= hasAny(further, cv::ionMobility);
    if (handlers_.level == 2) readPrecursor(node, scan);
    batch.hasPositive |= terms.contains(cv::positiveScan);
    batch.hasNegative |= terms.contains(cv::negativeScan);
    for (const pugi::xml_node array : node.child("binaryDataArrayList").children("binaryDataArray")) {
      const Terms own = termsOf(array);
      batch.hasMobility |= hasAny(own, cv::ionMobility);
      if (!own.contains(cv::mzArray) && !own.contains(cv::intensityArray)) continue;
      const double count = array.attribute("arrayLength").empty() ? fragment.number(node, "defaultArrayLength")
                                                                  : fragment.number(array, "arrayLength");
      if (array.child("binary").empty()) fragment.fail(array, "the array has no <binary>.");
      (own.contains(cv::mzArray) ? scan.mz : scan.intensity) =
          decodeArray(fragment, array.child("binary"), encodingOf(own), count, handlers_);
    }
    addScan(fragment, node, std::move(scan), batch);
  }

  /// A duration such as "PT12.5S" or "PT1M3S".
  static double secondsOf(const xml::Fragment& fragment, pugi::xml_node node) {
    std::string_view text = fragment.text(node, "retentionTime");
    text.remove_prefix(text.starts_with("PT") ? 2 : 0);
    double seconds = 0;
    for (const auto& [unit, factor] : {std::pair{'H', 3600}, {'M', 60}, {'S', 1}}) {
      const std::size_t end = text.find(unit);
      if (end == std::string_view::npos) continue;
      seconds += factor * fragment.toNumber(node, "retentionTime", text.substr(0, end));
      text.remove_prefix(end + 1);
    }
    if (!text.empty()) fragment.fail(node, "the retentionTime is not a duration such as PT12.5S.");
    return seconds;
  }

  void parseMzXmlScan(const xml::Fragment& fragment, pugi::xml_node node, ScanBatch& batch) const {
    if (node.attribute("msLevel").as_int() == handlers_.level) {
      const pugi::xml_node peaks = node.child("peaks");
      const ArrayEncoding encoding{peaks.attribute("precision").as_int(32) == 64 ? 8 : 4,
                                   false,
                                   true,
                                   peaks.attribute("compressionType").value() == std::string_view("zlib"),
                                   {}};
      const std::vector<double> pairs = decodeArray(fragment, peaks.empty() ? node : peaks, encoding,
                                                    2 * fragment.number(node, "peaksCount"), handlers_);
      Scan scan{secondsOf(fragment, node)};
      const auto finite = [](double value) { return std::isfinite(value) ? value : 0; };
      const pugi::xml_node precursor = node.child("precursorMz");
      scan.voltage = finite(node.attribute("compensationVoltage").as_double());
      scan.id = std::string("scan=") + node.attribute("num").value();
      scan.precursorMz = finite(precursor.text().as_double());
      scan.precursorCharge = std::clamp(precursor.attribute("precursorCharge").as_int(), 0, mostCharge);
      scan.isEtd = isOneOf(precursor.attribute("activationMethod").value(), "ETD|ECD|ETD+SA");
      if (const pugi::xml_attribute centroided = node.attribute("centroided"))
        scan.kind = centroided.as_bool() ? Scan::Kind::Centroid : Scan::Kind::Profile;
      for (std::size_t i = 0; i < pairs.size(); ++i) (i % 2 == 0 ? scan.mz : scan.intensity).push_back(pairs[i]);
      batch.hasPositive |= *node.attribute("polarity").value() == '+';
      batch.hasNegative |= *node.attribute("polarity").value() == '-';
      addScan(fragment, node, std::move(scan), batch);
    } else {
      ++batch.otherLevels;
    }
    for (const pugi::xml_node nested : node.children("scan")) parseMzXmlScan(fragment, nested, batch);
  }

  void addScan(const xml::Fragment& fragment, pugi::xml_node node, Scan scan, ScanBatch& batch) const {
    if (scan.mz.size() != scan.intensity.size() || !std::isfinite(scan.rt))
      fragment.fail(node, "the spectrum needs a finite time, and as many intensities as m/z values.");
    const auto isUsable = [&](std::size_t i) {
      constexpr double absurdMz = 1e7;
      constexpr double absurdIntensity = 1e30;
      return scan.mz[i] > 0 && scan.mz[i] < absurdMz && scan.intensity[i] >= 0 && scan.intensity[i] < absurdIntensity;
    };
    std::vector<std::uint32_t> order = indices(scan.mz.size());
    const std::size_t bad = std::erase_if(order, [&](std::uint32_t i) { return !isUsable(i); });
    if (bad > 0 || !std::ranges::is_sorted(scan.mz)) {
      std::ranges::stable_sort(order, {}, [&](std::uint32_t i) { return scan.mz[i]; });
      Scan tidy = scan;
      tidy.mz.clear();
      tidy.intensity.clear();
      for (const std::uint32_t i : order) {
        tidy.mz.push_back(scan.mz[i]);
        tidy.intensity.push_back(scan.intensity[i]);
      }
      scan = std::move(tidy);
    }
    batch.badPeaks += bad;
    batch.scans.emplace_back(node, handlers_.prepare(std::move(scan)));
  }

  [[nodiscard]] ScanBatch parse(const xml::Fragment& fragment) const {
    ScanBatch batch;
    for (const pugi::xml_node node : fragment.top()) {
      if (xml::isNamed(node, "spectrum")) parseMzMlSpectrum(fragment, node, batch);
      if (xml::isNamed(node, "scan")) parseMzXmlScan(fragment, node, batch);
    }
    return batch;
  }

  void consume(const xml::Fragment& fragment, const ScanBatch& batch) {
    for (const pugi::xml_node file : fragment.top().children("parentFile"))
      sourceFiles_.insert(file.attribute("fileName").value());
    for (const auto& [node, scan] : batch.scans) {
      if (scanCount_++ > 0 && handlers_.level == 1 &&
          scan.rt < lastTimes_.try_emplace(scan.voltage, scan.rt).first->second)
        fragment.fail(node, "the scans are not in the order of time. Sort them with FileFilter -sort.");
      lastTimes_[scan.voltage] = scan.rt;
      handlers_.consume(scan);
    }
    summary_.dropped("scans that are not MS" + std::to_string(handlers_.level), batch.otherLevels);
    hasMobility_ |= batch.hasMobility;
    summary_.dropped("empty scans with no time", batch.emptyScans);
    summary_.dropped("peaks with a negative, infinite or NaN value", batch.badPeaks);
    hasPositive_ |= batch.hasPositive;
    hasNegative_ |= batch.hasNegative;
  }

  const std::string& path_;
  const ScanHandlers& handlers_;
  Summary& summary_;
  std::map<std::string, Terms, std::less<>> paramGroups_;
  std::set<std::string> sourceFiles_;
  bool scansHaveBegun_ = false;
  std::size_t scanCount_ = 0;
  std::map<double, double> lastTimes_;  ///< By voltage.
  bool hasMobility_ = false;
  bool hasPositive_ = false;
  bool hasNegative_ = false;
};

}  // namespace

namespace {

void requireSpectra(const std::string& path) {
  refuseVendorFormats(path);
  const std::string root = io::xmlRootName(path);
  if (root != "mzML" && root != "indexedmzML" && root != "mzXML") {
    throw IncompatibleInput(
        path +
        " is neither mzML nor mzXML. Convert other formats with ProteoWizard's msconvert, or with FileConverter.");
  }
}

}  // namespace

std::string runPathOf(const std::string& path) {
  requireSpectra(path);
  Summary unused;
  return ScanReader(path, {}, unused).readName();
}

std::string readScans(const std::string& path, const ScanHandlers& handlers, Summary& summary) {
  requireSpectra(path);
  return ScanReader(path, handlers, summary).read();
}

}  // namespace preciquant::spectra
