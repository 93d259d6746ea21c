#include "preciquant/methods/proteoprofile/StableMedians.h"

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::proteoprofile {
namespace {

constexpr std::size_t leastStableClusters = 10;

class FractionMedians {
 public:
  FractionMedians(const IonTable& table, const std::vector<ColumnIndex>& runs) : table_(table), runs_(runs) {}

  /// `missing` for a run with none of the ions.
  [[nodiscard]] std::vector<double> factors(const std::vector<IonIndex>& ions) const {
    std::vector<std::vector<double>> values(table_.columns.size());
    for (const IonIndex ion : ions) {
      for (MeasurementIndex m = table_.first[ion]; m < table_.first[ion + 1]; ++m) {
        values[table_.measurements.column[m]].push_back(table_.measurements.intensity[m]);
      }
    }
    std::vector<double> medians(values.size(), missing);
    for (const ColumnIndex run : runs_) medians[run] = stats::medianInPlace(values[run]);
    const double average = stats::mean(medians);
    for (double& median : medians) median = average / median;
    return medians;
  }

  /// The 95% of the ions that scatter least once the runs are on one scale.
  [[nodiscard]] std::vector<IonIndex> stableAmong(std::vector<IonIndex> ions) const {
    const std::vector<double> provisional = factors(ions);
    std::vector<double> scatter(table_.ions.size(), missing);
    std::vector<double> logs;
    for (const IonIndex ion : ions) {
      logs.clear();
      for (MeasurementIndex m = table_.first[ion]; m < table_.first[ion + 1]; ++m) {
        logs.push_back(std::log2(table_.measurements.intensity[m] * provisional[table_.measurements.column[m]]));
      }
      scatter[ion] = stats::standardDeviation(logs);
    }
    constexpr double roundingError = 1e-6;
    const double limit = stats::quantile(scatter, 0.95) + roundingError;
    std::erase_if(ions, [&](IonIndex ion) { return !(scatter[ion] <= limit); });
    return ions;
  }

 private:
  const IonTable& table_;
  const std::vector<ColumnIndex>& runs_;
};

}  // namespace

StableMedianResult normalizeByStableMedians(const IonTable& table, const Layout& layout,
                                            const std::vector<bool>& excludedIons) {
  const Measurements& all = table.measurements;
  StableMedianResult result{all.intensity, std::vector(table.columns.size(), 1.0), {}};
  std::vector<bool> hasFeatures(table.columns.size());
  for (const ColumnIndex column : all.column) hasFeatures[column] = true;

  for (std::vector<ColumnIndex>& runs : layout.fractions()) {
    const int fraction = layout.fractionOfColumn[runs.front()];
    std::erase_if(runs, [&](ColumnIndex run) { return !hasFeatures[run]; });
    std::vector<IonIndex> common;
    for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
      const std::size_t found = stats::countKnown(
          std::span(all.intensity).subspan(table.first[ion], table.first[ion + 1] - table.first[ion]));
      const bool inNineOfTenRuns = found > 0 && 10 * found >= 9 * runs.size();
      if (inNineOfTenRuns && !excludedIons[ion] && layout.fractionOfColumn[all.column[table.first[ion]]] == fraction) {
        common.push_back(ion);
      }
    }
    const FractionMedians medians(table, runs);
    const std::vector<IonIndex> stable = medians.stableAmong(std::move(common));
    if (stable.size() < leastStableClusters) {
      result.summary.warn(
          "Fraction " + std::to_string(fraction) + " has only " + std::to_string(stable.size()) +
          " stable clusters in 90% of its maps, too few to normalise by. Its intensities are left as they are.");
      continue;
    }
    const std::vector<double> factors = medians.factors(stable);
    for (const ColumnIndex run : runs) {
      if (isMissing(factors[run])) {
        result.summary.warn(table.columns[run].path + " has none of the stable clusters, and is not normalised.");
      } else {
        result.factors[run] = factors[run];
        result.summary.changed("runs normalised", 1);
      }
    }
  }
  for (std::size_t m = 0; m < all.size(); ++m) result.intensity[m] *= result.factors[all.column[m]];
  return result;
}

}  // namespace preciquant::proteoprofile
