#include "preciquant/core/identify/IonMatching.h"
#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/core/identify/PsmMapping.h"
#include "preciquant/core/model/Annotation.h"
#include "unit/Testing.h"

namespace preciquant {
namespace {

class AnnotationTest : public testing::Test {
 protected:
  Psm& hit(IonIndex ion, const std::string& sequence, std::string_view accessions, double qValue = 0) {
    std::vector<ProteinIndex> proteins;
    for (const std::string_view accession : split(accessions, ";")) proteins.push_back(ids.addProtein(accession));
    return ids.psms.emplace_back(Psm{.peptide = ids.addPeptide(sequence, proteins), .owner = ion, .qValue = qValue});
  }

  /// Each ion's group, or "-".
  std::vector<std::string> groupsOfIons(std::size_t count) {
    const Annotation annotation = annotate(ids, count, {}, summary);
    std::vector<std::string> names;
    for (IonIndex ion = 0; ion < count; ++ion) {
      names.push_back(annotation.groupOfIon(ion) == noIndex ? "-"
                                                            : annotation.groups.names[annotation.groupOfIon(ion)]);
    }
    return names;
  }

  Identifications ids;
  Summary summary;
};

TEST_F(AnnotationTest, EqualAndSubsetProteinsFormOneGroupAndSharedPeptidesAreUnused) {
  hit(0, "AAK", "Z;Y;SUB");
  hit(1, "CCK", "Z;Y");
  hit(2, "DDK", "Z;Y;OTHER;BETWEEN");
  hit(3, "EEK", "OTHER");
  EXPECT_THAT(groupsOfIons(4), ElementsAre("Y;Z;SUB", "Y;Z;SUB", "-", "OTHER"));
  EXPECT_EQ(summary.count(Summary::Section::Dropped, "peptides shared between protein groups"), 1U);
}

TEST_F(AnnotationTest, TheInputsOwnGroupsWin) {
  hit(0, "AAK", "A;B");
  hit(1, "CCK", "A");
  hit(2, "DDK", "B");
  EXPECT_THAT(groupsOfIons(3), ElementsAre("-", "A", "B"));
  ids.statedGroups.push_back({{0, 1}});
  EXPECT_THAT(groupsOfIons(3), ElementsAre("A;B", "A;B", "A;B"));
}

TEST_F(AnnotationTest, DecoysContaminantsAndDoubtfulHitsAreCountedOut) {
  hit(0, "AAK", "DECOY");
  hit(1, "CCK", "A;DECOY");
  hit(2, "DDK", "A", 0.011);
  hit(3, "EEK", "A", 0.01);
  hit(4, "FFK", "A", missing);
  hit(5, "GGK", "A;KERATIN");
  ids.proteins[ids.addProtein("DECOY")].decoy = true;
  ids.proteins[ids.addProtein("KERATIN")].contaminant = true;
  EXPECT_THAT(groupsOfIons(6), ElementsAre("-", "A", "-", "A", "A", "-"));
  for (const char* what :
       {"decoy identifications", "identifications above the q-value limit", "identifications of contaminants"}) {
    EXPECT_EQ(summary.count(Summary::Section::Dropped, what), 1U) << what;
  }
}

TEST_F(AnnotationTest, AConflictGoesToTheBestScoreInEitherDirectionAndATieToNobody) {
  for (const bool higherIsBetter : {true, false}) {
    const IonIndex ion = higherIsBetter ? 0 : 1;
    for (const double score : {1.0, 2.0}) {
      Psm& psm = hit(ion, score == 1 ? "AAK" : "CCK", score == 1 ? "LOW" : "HIGH");
      psm.score = score;
      psm.scoreType = ids.addScoreType("score", higherIsBetter);
    }
  }
  hit(2, "AAK", "LOW");
  hit(2, "CCK", "HIGH");
  EXPECT_THAT(groupsOfIons(3), ElementsAre("HIGH", "LOW", "-"));
}

TEST(IonMatching, LinksTheStrongestOfARunAndKeepsTheRest) {
  Measurements all;
  for (const auto& [column, intensity] : {std::pair{0, 5.0}, {0, 9.0}, {1, 7.0}, {1, 7.0}, {1, 7.0}})
    all.add(column, intensity, 1, 1);
  all.charge = {2, 2, 2, 3, 2};
  Summary summary;
  const IonAssignment result = matchByPeptide(all, std::vector<PeptideIndex>{0, 0, 0, 0, noIndex}, summary);
  EXPECT_THAT(result.ionOfMeasurement, ElementsAre(3, 0, 0, 1, 2));
}

TEST(PsmMapping, TakesTheClosestFeatureOfTheSameCharge) {
  FeatureSet set{{{"run"}}, {0, 3}, {}, {}};
  for (const double rt : {100.0, 112.0, 120.0}) set.features.add(0, 1, rt, 500);
  set.features.charge = {2, 3, 2};
  set.identifications.psms = {{.column = 0, .charge = 2, .rt = 113, .mz = 500.002},
                              {.column = 0, .charge = 2, .rt = 113, .mz = 500.02}};
  mapPsms(set, std::vector<LoosePsm>{{0, ""}, {1, ""}}, {});
  EXPECT_EQ(set.identifications.psms[0].owner, 2U);
  EXPECT_EQ(set.identifications.psms[1].owner, noIndex);
}

}  // namespace
}  // namespace preciquant
