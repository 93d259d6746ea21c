#include <OpenMS/FORMAT/ConsensusXMLFile.h>
#include <OpenMS/KERNEL/ConsensusMap.h>
#include <OpenMS/METADATA/PeptideIdentification.h>
#include <OpenMS/METADATA/ProteinIdentification.h>

#include "preciquant/app/openms/Conversions.h"
#include "preciquant/app/openms/Unimod.h"
#include "preciquant/formats/maps/Readers.h"
#include "support/LabelFreeSimulator.h"
#include "unit/Testing.h"

namespace preciquant::openms {
namespace {

TEST(Conversions, AMapFromTheModelStoresAndConvertsBack) {
  const IonTable original = simulation::simulateLabelFree({.ions = 100}).table;
  Scratch scratch;
  OpenMS::ConsensusXMLFile().store(scratch.path("a.consensusXML"),
                                   toConsensusMap(original, original.measurements.intensity));
  OpenMS::ConsensusMap map;
  OpenMS::ConsensusXMLFile().load(scratch.path("a.consensusXML"), map);
  Summary summary;
  const IonTable table = fromConsensusMap(map, summary);
  EXPECT_EQ(table.first, original.first);
  EXPECT_EQ(table.columns[2].run, "run0003");
  EXPECT_LT(largestDifference(table.measurements.intensity, original.measurements.intensity, true), 1e-6);
  EXPECT_EQ(table.identifications.peptides[7].sequence, original.identifications.peptides[7].sequence);

  setIntensities(map, std::vector(table.measurements.size(), 7.0));
  EXPECT_EQ(map[5].begin()->getIntensity(), 7);
  EXPECT_NEAR(map[5].getIntensity(), 7, 1e-4);
}

TEST(Conversions, AnUnknownModificationNamesItsPeptide) {
  IonTable table = simulation::simulateLabelFree({.ions = 2}).table;
  table.identifications.peptides[0].sequence = "PEPT(Invented)K";
  EXPECT_THAT(errorOf([&] { toConsensusMap(table, table.measurements.intensity); }), HasSubstr("'PEPT(Invented)K'"));
}

TEST(Unimod, FindsModificationsByNameAndNumber) {
  EXPECT_EQ(unimodLookup()("Oxidation (M)").value().accession, 35);
  EXPECT_EQ(unimodLookup()("UniMod:4").value().name, "Carbamidomethyl");
  EXPECT_FALSE(unimodLookup()("Invented"));
}

}  // namespace
}  // namespace preciquant::openms
