#pragma once

#include <functional>

namespace preciquant::stats {

/// Where a function is lowest on a closed interval. A coarse scan finds the right valley, and Brent's method its floor.
double minimize(const std::function<double(double)>& function, double low, double high, int scanPoints = 8);

}  // namespace preciquant::stats
