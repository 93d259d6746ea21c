#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/identify/BestHits.h"
#include "preciquant/methods/proteoprofile/Closeness.h"
#include "preciquant/methods/proteoprofile/Curate.h"
#include "support/FeatureMapSimulator.h"
#include "unit/Testing.h"

namespace preciquant::proteoprofile {
namespace {

using simulation::FeatureMapSimulator;
using simulation::ionModulus;

Clustering clusterOf(const FeatureSet& set, const ClusteringOptions& options = {}) {
  Summary summary;
  return clusterFeatures(set, resolvePeptides(set.identifications, set.features.size(), {}, summary),
                         layoutWithoutDesign(set.columns), {}, options);
}

/// Precision and recall over pairs of features.
std::pair<double, double> linkQuality(const FeatureSet& set, const Clustering& clustering) {
  std::map<IonIndex, int> ofCluster;
  std::map<std::uint64_t, int> ofIon;
  std::map<std::pair<IonIndex, std::uint64_t>, int> ofBoth;
  double linked = 0;
  double real = 0;
  double right = 0;
  for (std::size_t f = 0; f < set.features.size(); ++f) {
    linked += ofCluster[clustering.clusterOfFeature[f]]++;
    const std::uint64_t ion = set.features.featureId[f] % ionModulus;
    if (ion == 0) continue;
    real += ofIon[ion]++;
    right += ofBoth[{clustering.clusterOfFeature[f], ion}]++;
  }
  return {right / linked, right / real};
}

TEST(Closeness, IsThePublishedScore) {
  const IonPoint aim{500, 100, 2, 300};
  EXPECT_EQ(closeness(aim, aim, {0.02, 60}), 0);
  EXPECT_NEAR(closeness({500.01, 115, 2, 100}, aim, {0.02, 60}), (1 + 0.25 + 0.5) / 4, 1e-9);
  EXPECT_NEAR(closeness({500, missing, 3, missing}, aim, {0.02, 60}), 0.2 + 0.5, 1e-9);
  EXPECT_EQ(closeness({500.03, 100, 2, 300}, aim, {0.02, 60}), 1);
  EXPECT_EQ(closeness({500, 161, 3, 300}, aim, {0.02, 60}), 1);
}

TEST(Clustering, AdaptiveNeedsNeitherTolerancesNorIdentifications) {
  for (const simulation::FeatureMapOptions& options :
       {simulation::FeatureMapOptions{.maps = 5, .features = 1500},
        {.maps = 5, .features = 1500, .identifiedShare = 0, .warp = 200},
        {.maps = 2, .features = 1500, .isomerShare = 0, .rtNoise = 15, .ppmNoise = 25}}) {
    const FeatureSet set = FeatureMapSimulator(options).allMaps();
    const auto [precision, recall] = linkQuality(set, clusterOf(set));
    EXPECT_GT(precision, 0.98) << options.ppmNoise << ' ' << options.warp;
    EXPECT_GT(recall, 0.97) << options.ppmNoise << ' ' << options.warp;
  }
}

TEST(Clustering, ClassicClustersEntriesOrElseIons) {
  for (const double identified : {0.9, 0.0}) {
    const FeatureSet set =
        FeatureMapSimulator({.maps = 4, .features = 600, .identifiedShare = identified, .isomerShare = 0, .warp = 30})
            .allMaps();
    const auto [precision, recall] = linkQuality(set, clusterOf(set, {.method = Method::Classic}));
    EXPECT_GT(precision, 0.98);
    EXPECT_GT(recall, 0.95);
  }
}

TEST(Clustering, TheOrderOfMapsAndTheThreadsDoNotMatter) {
  const FeatureMapSimulator simulator({.maps = 4, .features = 800, .rtNoise = 10});
  for (const Method method : {Method::Adaptive, Method::Classic}) {
    std::vector<std::map<std::uint64_t, std::uint64_t>> outcomes;
    for (const std::vector<int>& order : {std::vector{0, 1, 2, 3}, {3, 1, 0, 2}}) {
      setThreadCount(order.front() + 1);
      FeatureSet set;
      for (const int map : order) simulator.appendMap(map, set);
      const Clustering clustering = clusterOf(set, {.method = method});
      auto& outcome = outcomes.emplace_back();
      for (std::size_t f = 0; f < set.features.size(); ++f)
        outcome[set.features.featureId[f]] = clustering.clusters[clustering.clusterOfFeature[f]].id;
    }
    EXPECT_TRUE(outcomes[0] == outcomes[1]);
  }
}

TEST(Clustering, AnAlienMapIsNamedAndGetsAlmostNoIdentifications) {
  FeatureSet set = FeatureMapSimulator({.maps = 3, .features = 6000, .gradient = 600, .warp = 10}).allMaps();
  FeatureMapSimulator({.features = 9000, .gradient = 600, .identifiedShare = 0, .warp = 10, .seed = 9})
      .appendMap(7, set);
  const auto transfersToAlien = [&](double limit) {
    const Clustering clustering = clusterOf(set, {.maxTransferQValue = limit});
    EXPECT_THAT(clustering.summary.warnings(), Contains(HasSubstr("map0008")));
    return std::count_if(clustering.transferQValue.begin() + set.first[3], clustering.transferQValue.end(),
                         [](float q) { return q >= 0; });
  };
  EXPECT_GT(transfersToAlien(1), 30);
  EXPECT_LT(transfersToAlien(0.01), 6);
}

/// Two maps with the same two ions, 20 s apart, and entries that all aim at the first.
FeatureSet rivalEntries(const std::vector<std::pair<std::string, double>>& entries) {
  FeatureSet set{{{"a"}, {"b"}}, {0, 2, 4}, {}, {}};
  for (MeasurementIndex f = 0; f < 4; ++f) {
    set.features.add(f / 2, 1000, f % 2 == 0 ? 100 : 120, 500);
    set.features.featureId.push_back(f + 1);
    set.features.charge.push_back(2);
  }
  for (const auto& [sequence, qValue] : entries) {
    simulation::identify(set.identifications, noIndex, 0, sequence, "P", {0, 101, 500, 2});
    set.identifications.psms.back().qValue = qValue;
  }
  return set;
}

TEST(Clustering, ClassicGivesADuplicatedIonToTheBestScore) {
  const Clustering clustering =
      clusterOf(rivalEntries({{"WEAK", 0.005}, {"GREATK", 0.001}}), {.method = Method::Classic});
  EXPECT_EQ(clustering.clusters[clustering.clusterOfFeature[0]].peptide, 1U);
  EXPECT_EQ(clustering.clusterOfFeature[0], clustering.clusterOfFeature[2]);
  EXPECT_EQ(clustering.clusters[clustering.clusterOfFeature[1]].peptide, noIndex);
  EXPECT_EQ(clustering.summary.count(Summary::Section::Changed, "identifications merged into a better one's cluster"),
            1U);
}

TEST(Curate, AMovedFeatureDisplacesItsRivalAndAStrayLineIsAnError) {
  FeatureSet set = rivalEntries({{"PEPK", 0}});
  Clustering clustering = clusterOf(set, {.method = Method::Classic});
  const std::uint64_t id = clustering.clusters[clustering.clusterOfFeature[0]].id;
  const Layout layout = layoutWithoutDesign(set.columns);
  curate({"c.tsv", {{.action = Decision::Action::MoveFeature, .cluster = id, .run = "b", .feature = 4}}}, layout, set,
         clustering);
  EXPECT_EQ(clustering.clusterOfFeature[3], clustering.clusterOfFeature[0]);
  EXPECT_NE(clustering.clusterOfFeature[2], clustering.clusterOfFeature[0]);
  EXPECT_EQ(clustering.clusters.size(), 3U);
  EXPECT_THAT(errorOf([&] {
                curate({"c.tsv", {{.cluster = 5, .line = 7}}}, layout, set, clustering);
              }),
              HasSubstr("c.tsv, line 7: there is no cluster"));
}

}  // namespace
}  // namespace preciquant::proteoprofile
