#pragma once

#include <cstdint>
#include <span>

#include "preciquant/app/report/Report.h"
#include "preciquant/core/model/Design.h"
#include "preciquant/core/stats/Curve.h"
/// Building blocks that several tools' figures share.
namespace preciquant::report {

/// At most `most` evenly spaced indices from 0 to count - 1.
std::vector<std::uint32_t> evenSample(std::size_t count, std::size_t most);

/// For a caption: says that only `most` are shown. Empty if that is all of them.
std::string thinningNote(std::size_t count, std::size_t most, const std::string& what);

/// Values beyond the range count in the outer bins.
Series histogram(std::string name, std::span<const double> values, double low, double high, std::size_t bins);

/// The share of the values, in percent, that is at most x.
Series cumulative(std::string name, std::vector<double> values, double scale = 1);

/// One value for each category of the axis.
Series byCategory(std::string name, Series::Style style, std::span<const double> values, double scale = 1);

Series sampled(std::string name, const stats::Curve& curve, double offset = 0, std::size_t most = 120);

/// The points as one series for each level. A point with no level is left out.
std::vector<Series> byLevel(const Levels& levels, std::span<const double> x, std::span<const double> y,
                            const Texts& labels);

/// Adds `finding` and the names to what needs a look, for those whose value is above the limit.
void flagAbove(double limit, std::span<const double> values, const Texts& names, const std::string& finding,
               Report& report);

/// Three digits, or a dash for a missing value.
std::string cell(double value);

}  // namespace preciquant::report
