#include "preciquant/core/stats/LinearModels.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <map>
#include <utility>

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Minimize.h"

namespace preciquant::stats {
namespace {

/// A variance ratio is sought as a share from 0 to 1, where 1 is an infinite ratio.
constexpr double highestShare = 0.9999;

struct GroupMeans {
  Eigen::MatrixXd means;
  Eigen::VectorXd sizes;
};

GroupMeans removeGroupMeans(Eigen::MatrixXd& values, std::span<const std::uint32_t> groupOfRow) {
  const Eigen::Index count = groupOfRow.empty() ? 0 : std::ranges::max(groupOfRow) + Eigen::Index{1};
  GroupMeans groups{Eigen::MatrixXd::Zero(count, values.cols()), Eigen::VectorXd::Zero(count)};
  for (const std::uint32_t group : groupOfRow) ++groups.sizes(group);
  for (Eigen::Index c = 0; c < values.cols(); ++c) {
    for (Eigen::Index r = 0; r < values.rows(); ++r) groups.means(groupOfRow[r], c) += values(r, c);
    groups.means.col(c).array() /= groups.sizes.array().max(1);
    for (Eigen::Index r = 0; r < values.rows(); ++r) values(r, c) -= groups.means(groupOfRow[r], c);
  }
  return groups;
}

/// The restricted likelihood as a function of theta, the groups' SD over the residual SD.
class RestrictedLikelihood {
 public:
  struct Terms {
    double logDeterminant;
    double squares;
  };

  RestrictedLikelihood(const Eigen::MatrixXd& predictors, const Eigen::VectorXd& response,
                       std::span<const std::uint32_t> groupOfRow)
      : p_(predictors.cols()),
        rows_(static_cast<double>(predictors.rows())),
        freedom_(rows_ - static_cast<double>(p_)) {
    Eigen::MatrixXd all(predictors.rows(), p_ + 1);
    all << predictors, response;
    const GroupMeans groups = removeGroupMeans(all, groupOfRow);
    within_ = all.transpose().lazyProduct(all);
    for (Eigen::Index g = 0; g < groups.sizes.size(); ++g) {
      if (groups.sizes(g) == 0) continue;
      SizeClass& alike =
          classes_.try_emplace(groups.sizes(g), SizeClass{0, Eigen::MatrixXd::Zero(p_ + 1, p_ + 1)}).first->second;
      ++alike.groups;
      alike.between.noalias() += groups.sizes(g) * groups.means.row(g).transpose() * groups.means.row(g);
    }
  }

  [[nodiscard]] bool hasReplicates() const { return classes_.rbegin()->first > 1; }
  [[nodiscard]] double groupCount() const {
    double count = 0;
    for (const auto& [size, alike] : classes_) count += alike.groups;
    return count;
  }
  [[nodiscard]] double freedom() const { return freedom_; }

  /// Makes all predictors but the first the levels of further random factors, each with its own theta.
  void setRandomScales(const Eigen::VectorXd& thetas) {
    scales_.resize(p_ + 1);
    scales_ << 1, thetas, 1;
    freedom_ = rows_ - 1;
  }

  /// Leaves the solution at this theta for the accessors below.
  Terms evaluate(double theta) {
    products_ = within_;
    double logDeterminant = 0;
    for (const auto& [size, alike] : classes_) {
      products_ += alike.between / (1 + size * theta * theta);
      logDeterminant += alike.groups * std::log1p(size * theta * theta);
    }
    if (scales_.size() > 0) {
      products_ = scales_.asDiagonal() * products_ * scales_.asDiagonal();
      products_.diagonal().segment(1, p_ - 1).array() += 1;
    }
    factor_.compute(products_.topLeftCorner(p_, p_));
    coefficients_ = factor_.solve(products_.col(p_).head(p_));
    const double squares = products_(p_, p_) - coefficients_.dot(products_.col(p_).head(p_));
    constexpr double roundingError = 1e-14;
    return {logDeterminant + 2 * factor_.matrixLLT().diagonal().array().log().sum(),
            std::max(squares, roundingError * products_(p_, p_))};
  }

  double profiledDeviance(double theta) {
    const Terms terms = evaluate(theta);
    return terms.logDeterminant + freedom_ * std::log(terms.squares);
  }

  [[nodiscard]] const Eigen::VectorXd& coefficients() const { return coefficients_; }
  [[nodiscard]] Eigen::ArrayXd unscaledVariances() const {
    return factor_.solve(Eigen::MatrixXd::Identity(p_, p_)).diagonal();
  }

  [[nodiscard]] double conditionalSquares(double theta) const {
    Eigen::VectorXd contrast(p_ + 1);
    contrast << -coefficients_, 1;
    double sum = contrast.dot(within_ * contrast);
    for (const auto& [size, alike] : classes_)
      sum += contrast.dot(alike.between * contrast) / square(1 + size * theta * theta);
    return std::max(sum, 0.0);
  }

 private:
  struct SizeClass {
    double groups;
    Eigen::MatrixXd between;
  };

  Eigen::Index p_;
  double rows_;
  double freedom_;
  Eigen::VectorXd scales_;
  Eigen::MatrixXd within_;
  std::map<double, SizeClass> classes_;
  Eigen::MatrixXd products_;
  Eigen::LLT<Eigen::MatrixXd> factor_;
  Eigen::VectorXd coefficients_;
};

/// Two over the variance of the logarithm of a coefficient's variance, by the delta method on the observed information
/// of theta and the log residual variance.
Eigen::VectorXd satterthwaite(RestrictedLikelihood& likelihood, double theta, double residualVariance) {
  constexpr double relativeStep = 1e-3;
  constexpr double smallTheta = 0.05;
  const double step = relativeStep * std::max(theta, smallTheta);
  const auto below = likelihood.evaluate(theta - step);
  const Eigen::ArrayXd variancesBelow = likelihood.unscaledVariances();
  const auto above = likelihood.evaluate(theta + step);
  const Eigen::ArrayXd slopes = (likelihood.unscaledVariances() / variancesBelow).log() / (2 * step);
  const auto at = likelihood.evaluate(theta);

  const auto deviance = [&](RestrictedLikelihood::Terms terms) {
    return terms.logDeterminant + terms.squares / residualVariance;
  };
  const double thetaTheta = (deviance(above) - 2 * deviance(at) + deviance(below)) / (step * step);
  const double mixed = -(above.squares - below.squares) / (2 * step * residualVariance);
  const double freedom = likelihood.freedom();
  const double determinant = thetaTheta * freedom - mixed * mixed;
  if (!(determinant > 0)) return Eigen::VectorXd::Constant(slopes.size(), freedom);
  return determinant / (slopes.square() * freedom - 2 * slopes * mixed + thetaTheta);
}

}  // namespace

std::vector<Eigen::Index> independentColumns(const Eigen::MatrixXd& predictors) {
  constexpr double tolerance = 1e-7;  // As in R's lm.
  Eigen::MatrixXd basis = predictors;
  std::vector<Eigen::Index> kept;
  for (Eigen::Index c = 0; c < basis.cols(); ++c) {
    for (const Eigen::Index earlier : kept) basis.col(c) -= basis.col(earlier).dot(basis.col(c)) * basis.col(earlier);
    if (basis.col(c).norm() <= tolerance * std::max(predictors.col(c).norm(), tolerance)) continue;
    basis.col(c).normalize();
    kept.push_back(c);
  }
  return kept;
}

int centreWithinGroups(Eigen::MatrixXd& values, std::span<const std::uint32_t> groupOfRow) {
  return static_cast<int>((removeGroupMeans(values, groupOfRow).sizes.array() > 0).count());
}

LeastSquaresFit fitLeastSquares(const Eigen::MatrixXd& predictors, const Eigen::VectorXd& response) {
  const Eigen::LLT<Eigen::MatrixXd> factor(Eigen::MatrixXd(predictors.transpose().lazyProduct(predictors)));
  LeastSquaresFit fit{factor.solve(predictors.transpose() * response),
                      factor.solve(Eigen::MatrixXd::Identity(predictors.cols(), predictors.cols())).diagonal()};
  fit.residualSquares = (response - predictors * fit.coefficients).squaredNorm();
  return fit;
}

RandomInterceptFit fitRandomIntercept(const Eigen::MatrixXd& predictors, const Eigen::VectorXd& response,
                                      std::span<const std::uint32_t> groupOfRow) {
  RestrictedLikelihood likelihood(predictors, response, groupOfRow);
  double theta = 0;
  if (likelihood.hasReplicates() && likelihood.groupCount() > 1) {
    const double share = minimize([&](double s) { return likelihood.profiledDeviance(s / (1 - s)); }, 0, highestShare);
    theta = share / (1 - share);
  }
  RandomInterceptFit fit;
  fit.residualVariance = likelihood.evaluate(theta).squares / likelihood.freedom();
  fit.groupVariance = theta * theta * fit.residualVariance;
  fit.coefficients = likelihood.coefficients();
  fit.standardErrors = (likelihood.unscaledVariances() * fit.residualVariance).sqrt();
  fit.residualSquares = likelihood.conditionalSquares(theta);
  fit.degreesOfFreedom = theta == 0 ? Eigen::VectorXd::Constant(predictors.cols(), likelihood.freedom())
                                    : satterthwaite(likelihood, theta, fit.residualVariance);
  return fit;
}

Eigen::VectorXd fitVarianceComponents(const Eigen::VectorXd& response,
                                      const std::vector<std::vector<std::uint32_t>>& factors) {
  // The factor of the most levels is absorbed as the groups, so the matrices have only the others' size.
  const auto levelCount = [](const std::vector<std::uint32_t>& factor) {
    return std::ranges::max(factor) + Eigen::Index{1};
  };
  const auto absorbed = std::ranges::max_element(factors, {}, levelCount) - factors.begin();
  Eigen::MatrixXd predictors = Eigen::MatrixXd::Ones(response.size(), 1);
  std::vector<Eigen::Index> factorOfLevel;
  for (Eigen::Index f = 0; f < std::ssize(factors); ++f) {
    if (f == absorbed) continue;
    const Eigen::Index first = predictors.cols();
    predictors.conservativeResizeLike(Eigen::MatrixXd::Zero(response.size(), first + levelCount(factors[f])));
    for (Eigen::Index row = 0; row < response.size(); ++row) predictors(row, first + factors[f][row]) = 1;
    factorOfLevel.resize(predictors.cols() - 1, f);
  }
  RestrictedLikelihood likelihood(predictors, response, factors[absorbed]);
  Eigen::VectorXd thetas = Eigen::VectorXd::Ones(std::ssize(factors));
  const auto deviance = [&](Eigen::Index factor, double share) {
    thetas(factor) = share / (1 - share);
    likelihood.setRandomScales(thetas(factorOfLevel));
    return likelihood.profiledDeviance(thetas(absorbed));
  };
  constexpr int mostSweeps = 200;
  double previous = std::numeric_limits<double>::infinity();
  for (int sweep = 0; sweep < mostSweeps; ++sweep) {
    double reached = 0;
    for (Eigen::Index f = 0; f < thetas.size(); ++f)
      reached = deviance(f, minimize([&](double share) { return deviance(f, share); }, 0, highestShare));
    constexpr double leastGain = 1e-10;
    if (!(previous - reached > leastGain)) break;
    previous = reached;
  }
  Eigen::VectorXd variances(thetas.size() + 1);
  variances << thetas.cwiseAbs2(), 1;
  return variances * likelihood.evaluate(thetas(absorbed)).squares / likelihood.freedom();
}

}  // namespace preciquant::stats
