#include "preciquant/formats/spectra/Spectra.h"
#include "unit/Testing.h"

namespace preciquant::spectra {
namespace {

std::string arrayOf(const std::string& kind, const std::string& type, const std::string& packing,
                    const std::string& text) {
  std::string xml = "<binaryDataArray>";
  for (const std::string& term : {kind, type, packing}) xml += "<cvParam accession='MS:" + term + "'/>";
  return xml + "<binary>" + text + "</binary></binaryDataArray>";
}

std::string mzMlOf(const std::string& arrays, int length = 3) {
  return "<mzML><run><spectrumList>\n<spectrum defaultArrayLength='" + std::to_string(length) +
         "'><cvParam accession='MS:1000511' value='1'/><scanList><scan><cvParam accession='MS:1000016' value='1.5' "
         "unitAccession='UO:0000031'/></scan></scanList><binaryDataArrayList>" +
         arrays + "</binaryDataArrayList></spectrum></spectrumList></run></mzML>";
}

Scan onlyScanOf(const std::string& text) {
  const Scratch scratch;
  Summary summary;
  Scan found;
  readScans(scratch.write("run", text), {[](Scan scan) { return scan; }, [&](const Scan& scan) { found = scan; }},
            summary);
  return found;
}

// Python's struct, zlib and base64 packed the m/z values 400.25, 500.5 and 300.125, and the intensities 1, 2 and 3.
std::string mzDoubles() { return arrayOf("1000514", "1000523", "1000576", "AAAAAAAEeUAAAAAAAEh/QAAAAAAAwnJA"); }

TEST(ScanReader, DecodesEachNumberTypeAndSortsByMz) {
  const std::string zippedFloats = arrayOf("1000514", "1000521", "1000574", "eJxjUDjhzODwy5lBYJozABYhA5I=");
  for (const std::string& arrays :
       {mzDoubles() + arrayOf("1000515", "1000519", "1000576", "AQAAAAIAAAADAAAA"),
        zippedFloats + arrayOf("1000515", "1000522", "1000574", "eJxjZIAAJijNDKUBAGgABw==")}) {
    const Scan scan = onlyScanOf(mzMlOf(arrays));
    EXPECT_EQ(scan.rt, 90);
    EXPECT_THAT(scan.mz, ElementsAre(300.125, 400.25, 500.5));
    EXPECT_THAT(scan.intensity, ElementsAre(3, 1, 2));
  }
}

TEST(ScanReader, MzXmlHasBigEndianPairs) {
  const Scan scan = onlyScanOf(
      "<mzXML><msRun><scan msLevel='1' peaksCount='2' retentionTime='PT1M3S'><peaks "
      "precision='32'>Q8ggAD+AAABD+kAAQAAAAA==</peaks></scan></msRun></mzXML>");
  EXPECT_EQ(scan.rt, 63);
  EXPECT_THAT(scan.mz, ElementsAre(400.25, 500.5));
  EXPECT_THAT(scan.intensity, ElementsAre(1, 2));
}

TEST(ScanReader, AnArrayOfAnotherLengthNamesItsLine) {
  EXPECT_THAT(errorOf<MalformedInput>([] { onlyScanOf(mzMlOf(mzDoubles(), 4)); }), HasSubstr("line 2"));
}

}  // namespace
}  // namespace preciquant::spectra
