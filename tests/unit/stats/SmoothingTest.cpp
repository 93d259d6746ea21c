#include <Eigen/QR>

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/KernelSmoother.h"
#include "preciquant/core/stats/Random.h"
#include "preciquant/core/stats/TwoWayFit.h"
#include "unit/Testing.h"

namespace preciquant::stats {
namespace {

TEST(Descriptive, QuantilesAreThoseOfTheSortedValuesWithAnyTies) {
  Random random(1);
  for (const double spread : {0.0, 1.0, 5.0, 1e6}) {
    std::vector<double> values(1001);
    for (double& value : values) value = std::round(spread * random.normal());
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    for (const std::size_t rank : {0, 125, 500, 875, 1000})
      EXPECT_EQ(quantile(values, static_cast<double>(rank) / 1000), sorted[rank]);
    EXPECT_EQ(median(sorted), sorted[500]);
  }
}

TEST(Descriptive, SkipsMissingValues) {
  const std::vector<double> values{4, NAN, 1, 10, 2};
  EXPECT_DOUBLE_EQ(median(values), 3);
  EXPECT_DOUBLE_EQ(quantile(values, 0.9), 8.2);
  EXPECT_DOUBLE_EQ(variance(values), 16.25);
  EXPECT_TRUE(std::isnan(median({NAN})));
}

TEST(Descriptive, TheWeightedMedianFollowsTheWeight) {
  EXPECT_EQ(weightedMedianOfSorted(std::vector<WeightedValue>{{1, 1}, {2, 1}, {9, 3}}), 9);
  EXPECT_EQ(weightedMedianOfSorted(std::vector<WeightedValue>{{1, 0.1}, {2, 0.1}, {4, 0.1}, {9, 0.1}}), 3);
}

TEST(KernelSmoother, MatchesDirectRegressionAndLeavesTwinsOutExactly) {
  Random random(1);
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> w;
  for (int i = 0; i < 300; ++i) {
    x.push_back(i == 1 ? x[0] + 1 : random.uniform(0, 100));
    y.push_back(random.normal(std::sin(x.back() / 10), 0.1));
    w.push_back(random.uniform(0.5, 2));
  }
  x[2] = NAN;
  KernelSmoother smoother;
  smoother.place(Positions(x), 5);
  const std::vector<KernelSmoother::Twins> twins{{0, 1}};
  smoother.fit(y, w, 0.5, twins);
  EXPECT_EQ(smoother.heldOut()[2], 0);

  double sum = 0;
  double weight = 0.5;
  for (std::size_t i = 3; i < x.size(); ++i) {
    const double kernel = w[i] * std::exp(-square((x[i] - x[0]) / 5) / 2);
    sum += kernel * y[i];
    weight += kernel;
  }
  const double heldOut = smoother.heldOut()[0];
  EXPECT_NEAR(heldOut, sum / weight, 0.01);
  y[0] = y[1] = 100;
  smoother.fit(y, w, 0.5, twins);
  EXPECT_NEAR(smoother.heldOut()[0], heldOut, 1e-9);
}

TEST(TwoWayFit, EqualsGeneralLeastSquaresInBothOrientations) {
  Random random(2);
  for (const auto& [rows, columns] : {std::pair{3, 7}, {7, 3}, {1, 4}}) {
    RowMatrix values(rows, columns);
    RowMatrix weights(rows, columns);
    Eigen::MatrixXd design = Eigen::MatrixXd::Zero(values.size(), rows + columns);
    Eigen::VectorXd target = Eigen::VectorXd::Zero(values.size());
    for (int cell = 0; cell < values.size(); ++cell) {
      const int i = cell / columns;
      const int j = cell % columns;
      const bool absent = i == 1 && j == 1;
      values(i, j) = absent ? NAN : random.normal(20, 2);
      weights(i, j) = absent ? 0 : random.uniform(0.1, 5);
      design(cell, i) = design(cell, rows + j) = std::sqrt(weights(i, j));
      if (!absent) target(cell) = design(cell, i) * values(i, j);
    }
    Eigen::VectorXd expected = Eigen::VectorXd::Zero(rows + columns);  // The last column is the baseline.
    expected.head(rows + columns - 1) = design.leftCols(rows + columns - 1).householderQr().solve(target);
    const TwoWayFit fit = fitTwoWay(values, weights);
    for (int j = 0; j < columns; ++j) EXPECT_NEAR(fit.rows(0) + fit.columns(j), expected(0) + expected(rows + j), 1e-9);
  }
}

TEST(TwoWayFit, KeepsOnlyTheLargestJoinedBlock) {
  RowMatrix values{{1, NAN, NAN, NAN}, {NAN, 1, 1, NAN}, {NAN, NAN, 1, 1}};
  EXPECT_EQ(keepLargestBlock(values), 1);
  EXPECT_TRUE(std::isnan(values(0, 0)));
  EXPECT_EQ(values(2, 3), 1);
}

}  // namespace
}  // namespace preciquant::stats
