#include "preciquant/stats/Distributions.h"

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

double digamma(double x) { return boost::math::digamma(x, Quiet()); }

double trigamma(double x) { return boost::math::trigamma(x, Quiet()); }

}  // namespace preciquant::stats
