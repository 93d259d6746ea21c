#pragma once

#include "preciquant/methods/intequan/Calibration.h"

namespace preciquant::intequan {

/// Ranks the proteins, best first, and marks the first `count` as chosen.
std::vector<Candidate> rankCandidates(const ProteinMatrix& values, const SamplePlan& plan, std::size_t count);

/// Squared deviations from the means of sets of replicates.
struct PooledScatter {
  double squares = 0;
  double freedom = 0;

  void add(const Eigen::RowVectorXd& logs, const Buckets& sets);
  /// On natural logarithms, this is the CV.
  [[nodiscard]] double sd() const { return freedom > 0 ? std::sqrt(squares / freedom) : missing; }
};

Buckets setsOf(const std::vector<std::uint32_t>& setOfAssay);

inline AbundanceMatrix naturalLogs(const AbundanceMatrix& values) {
  return values.unaryExpr([](double value) { return std::log(value); });
}

}  // namespace preciquant::intequan
