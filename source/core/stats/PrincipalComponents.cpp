#include "preciquant/core/stats/PrincipalComponents.h"

#include <Eigen/Eigenvalues>

namespace preciquant::stats {

PrincipalComponents principalComponents(const RowMatrix& values, bool standardize) {
  PrincipalComponents result;
  for (std::uint32_t c = 0; c < values.cols(); ++c) {
    if (!values.col(c).array().isNaN().all()) result.samples.push_back(c);
  }
  if (result.samples.size() < 2) return result;
  RowMatrix centred(values.rows(), result.samples.size());
  for (Eigen::Index r = 0; r < values.rows(); ++r) {
    auto row = centred.row(result.variables);
    row = values(r, result.samples).unaryExpr([](double value) { return std::log2(value); });
    row.array() -= row.mean();
    if (!(row.norm() > 1e-10)) continue;
    if (standardize) row.normalize();
    ++result.variables;
  }
  if (result.variables == 0) return result;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(centred.topRows(result.variables).transpose() *
                                                              centred.topRows(result.variables));
  const Eigen::VectorXd variances = solver.eigenvalues().reverse();
  const Eigen::Index rank = (variances.array() > 1e-10 * variances(0)).count();
  result.shares = variances.head(rank) / variances.head(rank).sum();
  result.scores =
      solver.eigenvectors().rowwise().reverse().leftCols(rank) * variances.head(rank).cwiseSqrt().asDiagonal();
  return result;
}

}  // namespace preciquant::stats
