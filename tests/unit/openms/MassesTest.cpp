#include <OpenMS/CHEMISTRY/ModificationsDB.h>
#include <OpenMS/CHEMISTRY/Residue.h>
#include <OpenMS/CHEMISTRY/ResidueDB.h>

#include "preciquant/app/openms/Unimod.h"
#include "preciquant/core/model/Masses.h"
#include "unit/Testing.h"

namespace preciquant::openms {
namespace {

TEST(Masses, AgreeWithOpenMs) {
  // For U, OpenMS takes the lightest isotope of selenium, and Unimod and we the commonest.
  for (const char residue : std::string_view("ACDEFGHIKLMNOPQRSTVWY")) {
    const OpenMS::Residue* theirs = OpenMS::ResidueDB::getInstance()->getResidue(std::string(1, residue));
    EXPECT_NEAR(residueMass(residue), theirs->getMonoWeight(OpenMS::Residue::Internal), 2e-5) << residue;
  }
  for (const KnownModification& ours : commonModifications()) {
    if (ours.name == "TMTpro") continue;  // It is newer than the Unimod of OpenMS 2.6.
    EXPECT_EQ(unimodLookup()(ours.name).value_or(mztab::UnimodEntry{}).accession, ours.unimod);
    std::set<const OpenMS::ResidueModification*> theirs;
    OpenMS::ModificationsDB::getInstance()->searchModifications(theirs, "UniMod:" + std::to_string(ours.unimod));
    ASSERT_FALSE(theirs.empty());
    EXPECT_NEAR(ours.mass, (*theirs.begin())->getDiffMonoMass(), 2e-5) << ours.name;
  }
}

}  // namespace
}  // namespace preciquant::openms
