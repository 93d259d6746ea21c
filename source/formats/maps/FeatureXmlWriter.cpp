#include "preciquant/formats/maps/FeatureXmlWriter.h"

#include <utility>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {

void FeatureXmlWriter::add(const DetectedFeature& feature) {
  constexpr std::size_t blockSize = 1U << 16U;
  constexpr int shortDigits = 5;
  std::string& out = pending_;
  out += "\t\t<feature id=\"f_" + std::to_string(++count_) + "\">\n\t\t\t<position dim=\"0\">" +
         formatNumber(feature.rt) + "</position>\n\t\t\t<position dim=\"1\">" + formatNumber(feature.mz) +
         "</position>\n\t\t\t<intensity>" + formatNumber(feature.area) +
         "</intensity>\n\t\t\t<quality dim=\"0\">0</quality>\n\t\t\t<quality "
         "dim=\"1\">0</quality>\n\t\t\t<overallquality>" +
         formatNumber(feature.score, shortDigits) + "</overallquality>\n\t\t\t<charge>" +
         std::to_string(feature.charge) + "</charge>\n";
  for (std::size_t i = 0; i < feature.isotopes.size(); ++i) {
    const auto& [rtFrom, rtTo, mzFrom, mzTo] = feature.isotopes[i];
    out += "\t\t\t<convexhull nr=\"" + std::to_string(i) + "\">\n";
    for (const auto& [rt, mz] : {std::pair{rtFrom, mzFrom}, {rtFrom, mzTo}, {rtTo, mzTo}, {rtTo, mzFrom}}) {
      out += "\t\t\t\t<pt x=\"" + formatNumber(rt) + "\" y=\"" + formatNumber(mz) + "\"/>\n";
    }
    out += "\t\t\t</convexhull>\n";
  }
  xml::appendUserParam(out, 3, "FWHM", formatNumber(feature.width, shortDigits), "float");
  if (feature.voltage != 0) xml::appendUserParam(out, 3, "FAIMS_CV", feature.voltage);
  out += "\t\t</feature>\n";
  if (out.size() < blockSize) return;
  blocks_.emplace_back(spool_.append(out), out.size());
  out.clear();
}

void FeatureXmlWriter::write(io::OutputFile& file, const std::string& runPath, const ProcessingRecord& record) const {
  // OpenMS's linkers tell maps apart by this id.
  std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<featureMap version=\"1.9\" id=\"fm_" +
                     std::to_string(stableHash(runStem(runPath))) + "\">\n";
  xml::appendUserParam(text, 1, "spectra_data", xml::stringListOf(runPath), "stringList");
  xml::appendProcessing(text, record);
  file.write(text + "\t<featureList count=\"" + std::to_string(count_) + "\">\n");
  for (const auto& [offset, length] : blocks_) {
    text.clear();
    spool_.copyTo(text, offset, length);
    file.write(text);
  }
  file.write(pending_ + "\t</featureList>\n</featureMap>\n");
}

}  // namespace preciquant::maps
