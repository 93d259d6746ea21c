#include "preciquant/core/stats/LinearModels.h"
#include "unit/Testing.h"

namespace preciquant::stats {
namespace {

TEST(Reml, ABalancedLayoutGivesTheEstimatesOfItsAnova) {
  // Group means 2, 6 and 13. The mean squares are 62 between and 4 within, so the groups' variance is (62 - 4) / 2.
  const Eigen::VectorXd response{{1, 3, 5, 7, 11, 15}};
  const std::vector<std::uint32_t> groups{0, 0, 1, 1, 2, 2};
  const RandomInterceptFit fit = fitRandomIntercept(Eigen::MatrixXd::Ones(6, 1), response, groups);
  EXPECT_NEAR(fit.coefficients(0), 7, 1e-9);
  EXPECT_NEAR(fit.residualVariance, 4, 1e-4);
  EXPECT_NEAR(fit.groupVariance, 29, 1e-3);
  EXPECT_NEAR(fit.standardErrors(0), std::sqrt(62.0 / 6), 1e-4);
  EXPECT_NEAR(fit.degreesOfFreedom(0), 2, 1e-2);

  const Eigen::VectorXd components = fitVarianceComponents(response, {groups});
  EXPECT_NEAR(components(0) / components(1), 29.0 / 4, 1e-3);
}

}  // namespace
}  // namespace preciquant::stats
