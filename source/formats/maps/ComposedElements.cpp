#include "ElementWriters.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/formats/io/OrderedWriting.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {
namespace {

void appendRounded(std::string& out, std::string_view name, double value, int digits) {
  out.append(" ").append(name).append("=\"");
  appendNumber(out, isMissing(value) ? 0 : value, digits);
  out += '"';
}

void composeElement(std::string& out, IonIndex index, const ConsensusContent& content, const PsmWriter& psms,
                    bool isobaric) {
  const Ion& ion = content.table.ions[index];
  const Measurements& all = content.table.measurements;
  std::vector<MeasurementIndex> members(content.table.first[index + 1] - content.table.first[index]);
  std::iota(members.begin(), members.end(), content.table.first[index]);
  std::ranges::sort(members, {}, [&](MeasurementIndex m) { return std::pair(all.column[m], m); });

  out += "\t\t<consensusElement id=\"e_" + std::to_string(ion.id) + "\" quality=\"0\" charge=\"" +
         std::to_string(ion.charge) + "\">\n\t\t\t<centroid";
  appendRounded(out, "rt", ion.rt, outputDigits);
  appendRounded(out, "mz", ion.mz, outputDigits);
  appendRounded(out, "it", stats::mean(content.intensity.subspan(content.table.first[index], members.size())),
                outputDigits);
  out += "/>\n\t\t\t<groupedElementList>\n";
  std::vector<double> earlier;
  for (const MeasurementIndex m : members) {
    out.append("\t\t\t\t<element map=\"").append(std::to_string(psms.mapIdOf(all.column[m])));
    out.append("\" id=\"").append(std::to_string(all.featureId.empty() ? ion.id : all.featureId[m])) += '"';
    xml::appendAttribute(out, "rt", all.rt[m]);
    xml::appendAttribute(out, "mz", all.mz[m]);
    appendRounded(out, "it", content.intensity[m], outputDigits);
    const int charge = all.charge.empty() ? ion.charge : all.charge[m];
    if (charge != 0) out.append(" charge=\"").append(std::to_string(charge)) += '"';
    out += "/>\n";
    earlier.push_back(all.intensity[m]);
  }
  out += "\t\t\t</groupedElementList>\n";
  psms.appendOwned(out, index);
  psms.appendNameParams(out, index);
  if (!ion.name.empty()) xml::appendUserParam(out, 3, isobaric ? "scan_id" : "transition", ion.name);
  xml::appendUserParam(out, 3, "precursor_purity", ion.purity);
  if (content.keepsInputIntensities)
    xml::appendUserParam(out, 3, inputIntensitiesName(content), xml::floatList(earlier), "floatList");
  if (content.annotate) content.annotate(index, out);
  out += "\t\t</consensusElement>\n";
}

}  // namespace

void composeElements(io::OutputFile& file, const ConsensusContent& content, const PsmWriter& psms) {
  const IonTable& table = content.table;
  constexpr std::size_t measurementsPerBlock = 4096;
  const std::size_t ionsPerBlock = 1 + measurementsPerBlock * table.ions.size() / (table.measurements.size() + 1);
  const bool isobaric = isIsobaric(table.columns);
  file.write("\n");
  io::writeInOrder(
      file, table.ions.size(), std::min(ionsPerBlock, measurementsPerBlock),
      [&](std::size_t ion, std::string& out) { composeElement(out, toIndex(ion), content, psms, isobaric); },
      content.progress);
  file.write("\t");
}

}  // namespace preciquant::maps
