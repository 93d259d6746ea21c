#include "preciquant/methods/detection/Detection.h"
#include "unit/Testing.h"

namespace preciquant::detection {
namespace {

constexpr IsotopeProfiles::Ratios someRatios{1, 0.8, 0.35, 0.1, 0.03, 0.005, 1e-3, 1e-4, 1e-5, 1e-6};

double bell(double x, double centre, double sd) { return std::exp(-(x - centre) * (x - centre) / (2 * sd * sd)); }

TEST(IsotopeScore, IsHigherForABetterMatchAndMinusEightAllowsTwoGoodIsotopes) {
  EXPECT_EQ(isotopeScore({0.8, 0.35, 0.1, 0.03, 0.005}, someRatios), 0);
  EXPECT_GT(isotopeScore({0.9, 0, 0, 0, 0}, someRatios), -8);
  EXPECT_LT(isotopeScore({0.45, 0.13, 0.04, 0, 0}, someRatios), -8);  // A+1 taken for A.
}

TEST(PeakPicking, FindsTheCentresOfProfilePeaksInSpiteOfARipple) {
  Scan scan;
  for (int i = 0; i < 120; ++i) {
    scan.mz.push_back(500 + 0.002 * i);
    scan.intensity.push_back(
        (1000 * bell(scan.mz.back(), 500.0507, 0.008) + 300 * bell(scan.mz.back(), 500.15, 0.008)) *
        (i % 2 == 0 ? 1.1 : 0.9));
  }
  const Scan peaks = pickPeaks(scan, {.leastIntensity = 10});
  EXPECT_THAT(peaks.mz, ElementsAre(testing::DoubleNear(500.0507, 2e-4), testing::DoubleNear(500.15, 2e-4)));
  EXPECT_NEAR(peaks.intensity[0] / peaks.intensity[1], 1000.0 / 300, 0.05);
}

TEST(Detector, FindsAPeptideWhoseSecondTrackIsCoveredByAnotherSignal) {
  std::vector<DetectedFeature> features;
  Detector detector({}, {{someRatios}}, [&](const DetectedFeature& feature) { features.push_back(feature); });
  for (int second = 0; second < 200; ++second) {
    Scan scan{static_cast<double>(second), Scan::Kind::Centroid, {}, {}};
    for (int i = 0; i < 5; ++i) {
      scan.mz.push_back(750 + i * 1.003 / 2);
      scan.intensity.push_back(1e5 * bell(second, 100, 5) * someRatios.at(i) +
                               (i == 1 ? 1e7 * bell(second, 110, 5) : 0));
    }
    detector.add(pickPeaks(scan, {.leastIntensity = 100}));
  }
  detector.finish();
  ASSERT_EQ(features.size(), 1U);
  EXPECT_EQ(features[0].charge, 2);
  EXPECT_EQ(features[0].mz, 750);
  EXPECT_NEAR(features[0].area / (1e5 * 5 * 2.5066 * 2.286), 1, 0.01);
}

TEST(Detector, SplitsElutionPeaksBridgesGapsAndHandsFeaturesOnEarly) {
  std::vector<DetectedFeature> features;
  Detector detector({}, {{someRatios}}, [&](const DetectedFeature& feature) { features.push_back(feature); });
  for (int second = 0; second < 1000; ++second) {
    const double height = 1e5 * bell(second, 100, 5) + 5e4 * bell(second, 128, 5) + 1e5 * bell(second, 950, 5);
    Scan scan{static_cast<double>(second), Scan::Kind::Centroid, {400}, {5000}};
    for (int i = 0; i < 4 && second != 98; ++i) {
      scan.mz.push_back(750 + i * 1.003 / 2);
      scan.intensity.push_back(height * someRatios.at(i));
    }
    detector.add(pickPeaks(scan, {.leastIntensity = 100}));
  }
  EXPECT_EQ(features.size(), 2U);
  detector.finish();
  EXPECT_THAT(features,
              ElementsAre(testing::Field(&DetectedFeature::rt, 100), testing::Field(&DetectedFeature::rt, 128),
                          testing::Field(&DetectedFeature::rt, 950)));
  EXPECT_THAT(features, testing::Each(AllOf(testing::Field(&DetectedFeature::charge, 2),
                                            testing::Field(&DetectedFeature::mz, 750))));
  EXPECT_NEAR(features.back().width, 2.355 * 5, 0.5);
  EXPECT_NEAR(features.back().area / (1e5 * 5 * 2.5066 * 2.286), 1, 0.01);
}

}  // namespace
}  // namespace preciquant::detection
