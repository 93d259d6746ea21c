#include "SpectrumStore.h"

#include <QByteArray>

#include <array>
#include <bit>
#include <cstring>

#include "Accessions.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/formats/io/OrderedWriting.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::spectra {
namespace {

constexpr std::size_t spectraPerBlock = 64;

std::string term(std::string_view accession, std::string_view name, const std::string& value = {},
                 std::string_view unit = {}) {
  return R"(<cvParam cvRef="MS" accession=")" + std::string(accession) + R"(" name=")" + std::string(name) +
         R"(" value=")" + xml::escaped(value) + '"' + std::string(unit) + "/>";
}

std::string arrayOf(const std::string& bytes, const std::string& kind) {
  static_assert(std::endian::native == std::endian::little, "mzML's numbers are little-endian");
  const std::string text = QByteArray::fromStdString(bytes).toBase64().toStdString();
  return R"(<binaryDataArray encodedLength=")" + std::to_string(text.size()) + "\">" +
         term(cv::float64, "64-bit float") + term("MS:1000576", "no compression") + kind + "<binary>" + text +
         "</binary></binaryDataArray>";
}

}  // namespace

void SpectrumStore::add(const Scan& spectrum) {
  const auto append = [&](const std::vector<double>& values) {
    return spool_.append({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
  };
  entries_.push_back({append(spectrum.mz), spectrum.mz.size(), spectrum.rt, spectrum.precursorMz,
                      spectrum.precursorCharge, spectrum.isEtd});
  append(spectrum.intensity);
}

std::string SpectrumStore::bytesOf(const Entry& entry, std::size_t array) const {
  std::string bytes;
  spool_.copyTo(bytes, entry.offset + array * entry.peaks * sizeof(double), entry.peaks * sizeof(double));
  return bytes;
}

void SpectrumStore::writeMzMl(io::OutputFile& file, std::span<const std::uint32_t> chosen,
                              const ProcessingRecord& record) const {
  constexpr std::string_view inMz = R"( unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z")";
  file.write(R"(<?xml version="1.0" encoding="UTF-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2"><cv id="MS" fullName="PSI Mass Spectrometry Ontology" URI="http://purl.obolibrary.org/obo/ms.obo"/><cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/></cvList>
<fileDescription><fileContent>)" +
             term("MS:1000580", "MSn spectrum") + R"(</fileContent></fileDescription>
<softwareList count="1"><software id="tool" version=")" +
             record.version + "\">" + term("MS:1000799", "custom unreleased software tool", record.tool) +
             R"(</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="any">)" +
             term("MS:1000031", "instrument model") + R"(</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="clustering"><processingMethod order="0" softwareRef="tool">)" +
             term("MS:1001486", "data filtering") + R"(</processingMethod></dataProcessing></dataProcessingList>
<run id="clusters" defaultInstrumentConfigurationRef="any"><spectrumList defaultDataProcessingRef="clustering" count=")" +
             std::to_string(chosen.size()) + "\">\n");
  io::writeInOrder(file, chosen.size(), spectraPerBlock, [&](std::size_t k, std::string& out) {
    const Entry& entry = entries_[chosen[k]];
    out += R"(<spectrum id="scan=)" + std::to_string(k + 1) + R"(" index=")" + std::to_string(k) +
           R"(" defaultArrayLength=")" + std::to_string(entry.peaks) + "\">";
    out += term(cv::msLevel, "ms level", "2") + term("MS:1000580", "MSn spectrum") +
           term(cv::centroid, "centroid spectrum");
    out += R"(<scanList count="1">)" + term("MS:1000795", "no combination") + "<scan>" +
           term(cv::scanStartTime, "scan start time", formatNumber(entry.rt),
                R"( unitCvRef="UO" unitAccession="UO:0000010" unitName="second")") +
           "</scan></scanList>";
    out += R"(<precursorList count="1"><precursor><selectedIonList count="1"><selectedIon>)" +
           term(cv::selectedMz, "selected ion m/z", formatNumber(entry.mz), inMz);
    if (entry.charge != 0) out += term(cv::chargeState, "charge state", std::to_string(entry.charge));
    out += "</selectedIon></selectedIonList><activation>" +
           (entry.isEtd ? term("MS:1000598", "electron transfer dissociation")
                        : term("MS:1000133", "collision-induced dissociation"));
    out += R"(</activation></precursor></precursorList><binaryDataArrayList count="2">)" +
           arrayOf(bytesOf(entry, 0), term(cv::mzArray, "m/z array", "", inMz)) +
           arrayOf(bytesOf(entry, 1), term(cv::intensityArray, "intensity array")) +
           "</binaryDataArrayList></spectrum>\n";
  });
  file.write("</spectrumList></run></mzML>\n");
}

void SpectrumStore::writeMgf(io::OutputFile& file, std::span<const std::uint32_t> chosen) const {
  io::writeInOrder(file, chosen.size(), spectraPerBlock, [&](std::size_t k, std::string& out) {
    const Entry& entry = entries_[chosen[k]];
    const std::string number = std::to_string(k + 1);
    out += "BEGIN IONS\nTITLE=scan=" + number + "\nSCANS=" + number + "\nRTINSECONDS=" + formatNumber(entry.rt) +
           "\nPEPMASS=" + formatNumber(entry.mz) + '\n';
    if (entry.charge != 0) out += "CHARGE=" + std::to_string(entry.charge) + "+\n";
    const std::array bytes{bytesOf(entry, 0), bytesOf(entry, 1)};
    for (std::size_t i = 0; i < 2 * entry.peaks; ++i) {
      double value = 0;
      std::memcpy(&value, &bytes.at(i % 2)[i / 2 * sizeof value], sizeof value);
      appendNumber(out, value);
      out += i % 2 == 0 ? ' ' : '\n';
    }
    out += "END IONS\n\n";
  });
}

}  // namespace preciquant::spectra
