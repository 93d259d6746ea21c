#include "preciquant/stats/Distributions.h"

#include <boost/math/distributions/students_t.hpp>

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

}  // namespace preciquant::stats
