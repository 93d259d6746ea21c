#include "preciquant/core/stats/Distributions.h"

#include <boost/math/distributions/non_central_t.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>

namespace preciquant::stats {
namespace {

namespace policies = boost::math::policies;
using Quiet =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>,
                     policies::evaluation_error<policies::ignore_error>, policies::promote_double<false>>;
using Student = boost::math::students_t_distribution<double, Quiet>;

}  // namespace

double studentQuantile(double probability, double degreesOfFreedom) {
  return boost::math::quantile(Student(degreesOfFreedom), probability);
}

double twoSidedP(double statistic, double degreesOfFreedom) {
  if (std::isnan(statistic) || !(degreesOfFreedom > 0)) return NAN;
  return 2 * boost::math::cdf(Student(degreesOfFreedom), -std::abs(statistic));
}

double fisherTailP(double statistic, double numeratorFreedom, double denominatorFreedom) {
  if (!(statistic >= 0 && numeratorFreedom > 0 && denominatorFreedom > 0)) return NAN;
  return boost::math::ibeta(denominatorFreedom / 2, numeratorFreedom / 2,
                            1 / (1 + statistic * numeratorFreedom / denominatorFreedom), Quiet());
}

double signTestP(std::size_t ups, std::size_t downs) {
  if (ups == downs) return 1;
  const auto [fewer, more] = std::minmax(ups, downs);
  return std::min(1.0, 2 * boost::math::ibeta(static_cast<double>(more), static_cast<double>(fewer + 1), 0.5, Quiet()));
}

double tTestPower(double effect, double groupSize, double significance) {
  constexpr double certain = 1e3;  // Boost's series would not end for an infinite effect.
  const double freedom = 2 * groupSize - 2;
  const boost::math::non_central_t_distribution<double, Quiet> statistic(
      freedom, std::min(certain, effect * std::sqrt(groupSize / 2)));
  const double critical = studentQuantile(1 - significance / 2, freedom);
  return 1 - boost::math::cdf(statistic, critical) + boost::math::cdf(statistic, -critical);
}

double digamma(double x) { return boost::math::digamma(x, Quiet()); }

double trigamma(double x) { return boost::math::trigamma(x, Quiet()); }

}  // namespace preciquant::stats
