#include "SampleProfiles.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::quality {
namespace {

/// Enough for a few dozen changed proteins among thousands, and still quick.
constexpr std::size_t mostValues = 1500000;
constexpr std::size_t leastRows = 200;

}  // namespace

AbundanceMatrix profilesOf(const Study& study, std::span<const double> intensity, const std::vector<bool>& isUsed) {
  const IonTable& table = study.table;
  const std::size_t groups = study.annotation.groups.names.size();
  const Buckets ions(groups > 0 ? groups : table.ions.size(), table.ions.size(),
                     [&](IonIndex ion) { return groups > 0 ? study.annotation.groupOfIon(ion) : ion; });
  const std::size_t values = std::max(table.measurements.size(), ions.size() * isUsed.size());
  const std::size_t stride = std::min(values / mostValues, ions.size() / leastRows) + 1;
  AbundanceMatrix profiles = AbundanceMatrix::Zero((ions.size() + stride - 1) / stride, isUsed.size());
  constexpr std::size_t rowsPerTask = 16;
  parallelBlocks(profiles.rows(), rowsPerTask, [&](std::size_t begin, std::size_t end) {
    std::vector<std::pair<AssayIndex, double>> logs;
    for (std::size_t row = begin; row < end; ++row) {
      Eigen::RowVectorXd counts = Eigen::RowVectorXd::Zero(profiles.cols());
      for (const IonIndex ion : ions[row * stride]) {
        logs.clear();
        double sum = 0;
        for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
          const AssayIndex assay = study.layout.assayOfColumn[table.measurements.column[m]];
          if (assay != noIndex && isUsed[assay] && intensity[m] > 0)
            sum += logs.emplace_back(assay, std::log2(intensity[m])).second;
        }
        for (std::size_t k = 0; k < logs.size() && logs.size() > 1; ++k) {
          profiles(row, logs[k].first) += logs[k].second - sum / static_cast<double>(logs.size());
          ++counts(logs[k].first);
        }
      }
      profiles.row(row) = (counts.array() > 0).select(profiles.row(row).cwiseQuotient(counts), missing);
    }
  });
  return profiles;
}

AbundanceMatrix profilesOf(const ProteinMatrix& proteins, const std::vector<bool>& isUsed) {
  const std::size_t stride =
      std::min<std::size_t>(proteins.values.size() / mostValues, proteins.proteins.size() / leastRows) + 1;
  AbundanceMatrix profiles((proteins.proteins.size() + stride - 1) / stride, isUsed.size());
  for (Eigen::Index row = 0; row < profiles.rows(); ++row) {
    for (std::size_t a = 0; a < isUsed.size(); ++a)
      profiles(row, a) = isUsed[a] ? std::log2(proteins.values(row * stride, a)) : missing;
    profiles.row(row).array() -= stats::mean({profiles.row(row).data(), isUsed.size()});
  }
  return profiles;
}

std::vector<double> centreAssays(AbundanceMatrix& profiles) {
  std::vector<double> medians(profiles.cols());
  parallelFor(medians.size(), [&](std::size_t a) {
    medians[a] = stats::median({profiles.col(a).begin(), profiles.col(a).end()});
  });
  profiles.rowwise() -= Eigen::Map<const Eigen::RowVectorXd>(medians.data(), profiles.cols());
  return medians;
}

}  // namespace preciquant::quality
