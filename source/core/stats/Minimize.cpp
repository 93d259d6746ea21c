#include "preciquant/core/stats/Minimize.h"

#include <boost/math/tools/minima.hpp>

namespace preciquant::stats {

double minimize(const std::function<double(double)>& function, double low, double high, int scanPoints) {
  const double step = (high - low) / (scanPoints - 1);
  std::pair<double, double> best{low, function(low)};
  for (int k = 1; k < scanPoints; ++k) {
    const double x = std::min(high, low + k * step);
    if (const double value = function(x); value < best.second) best = {x, value};
  }
  constexpr int bits = 26;  // Half a double: near a minimum, no more can be told.
  const auto refined = boost::math::tools::brent_find_minima(function, std::max(low, best.first - step),
                                                             std::min(high, best.first + step), bits);
  // A minimum on the boundary is then reported exactly, and not somewhere within the rounding noise.
  return refined.second < best.second - 1e-12 * (1 + std::abs(best.second)) ? refined.first : best.first;
}

}  // namespace preciquant::stats
