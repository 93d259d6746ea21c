#include "preciquant/core/stats/TwoWayFit.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

#include "preciquant/core/simd/Kernels.h"

namespace preciquant::stats {
namespace {

/// Solves for the rows, and gets the columns from them. Only ratios of weights matter, and with the largest at 1,
/// rounding errors do not grow with their unit.
TwoWayFit eliminateColumns(const RowMatrix& values, const RowMatrix& stated) {
  const Eigen::Index height = values.rows();
  const double largest = stated.maxCoeff();
  const RowMatrix weights = stated * (largest > 0 ? 1 / largest : 1);
  RowMatrix weighted(height, values.cols());
  for (Eigen::Index k = 0; k < values.size(); ++k) {
    const double product = weights(k) * values(k);
    weighted(k) = weights(k) > 0 ? product : 0;
  }

  enum Line { Weight, Inverse, Mean, Share, LineCount };
  RowMatrix lines = RowMatrix::Zero(LineCount, values.cols());
  for (Eigen::Index i = 0; i < height; ++i) {
    simd::addScaled(rowOf(lines, Weight), 1, rowOf(weights, i));
    simd::addScaled(rowOf(lines, Mean), 1, rowOf(weighted, i));
  }
  lines.row(Inverse) = lines.row(Weight).cwiseInverse();
  for (double& inverse : rowOf(lines, Inverse)) inverse = std::isinf(inverse) ? 0 : inverse;
  lines.row(Mean).array() *= lines.row(Inverse).array();

  Eigen::MatrixXd laplacian = Eigen::MatrixXd::Zero(height, height);
  Eigen::VectorXd rightSide(height);
  for (Eigen::Index i = 0; i < height; ++i) {
    rightSide(i) = weighted.row(i).sum() - simd::dot(rowOf(weights, i), rowOf(lines, Mean));
    simd::multiply(rowOf(weights, i), rowOf(lines, Inverse), rowOf(lines, Share));
    for (Eigen::Index other = 0; other < i; ++other)
      laplacian(i, other) = laplacian(other, i) = -simd::dot(rowOf(lines, Share), rowOf(weights, other));
  }
  laplacian.diagonal() = -laplacian.colwise().sum().transpose().eval();
  TwoWayFit fit{solveLaplacian(std::move(laplacian), rightSide), {}};

  lines.row(Share).setZero();
  for (Eigen::Index i = 0; i < height; ++i) {
    simd::addScaled(rowOf(lines, Share), fit.rows(i), rowOf(weights, i));
    if (!(weights.row(i).array() > 0).any()) fit.rows(i) = NAN;
  }
  fit.columns = (lines.row(Weight).array() > 0)
                    .select(lines.row(Mean) - lines.row(Share).cwiseProduct(lines.row(Inverse)), NAN)
                    .transpose();
  return fit;
}

/// Labels the columns that chains of rows join to `start`. Returns the block's numbers of columns and cells.
std::pair<int, int> floodBlock(const RowMatrix& values, Eigen::Index start, std::vector<Eigen::Index>& blockOfColumn,
                               std::vector<bool>& rowSeen) {
  std::pair<int, int> size{0, 0};
  std::vector<Eigen::Index> open{start};
  blockOfColumn[start] = start;
  while (!open.empty()) {
    const Eigen::Index column = open.back();
    open.pop_back();
    ++size.first;
    for (Eigen::Index row = 0; row < values.rows(); ++row) {
      if (rowSeen[row] || std::isnan(values(row, column))) continue;
      rowSeen[row] = true;
      for (Eigen::Index other = 0; other < values.cols(); ++other) {
        if (std::isnan(values(row, other))) continue;
        ++size.second;
        if (blockOfColumn[other] < 0) open.push_back(other);
        blockOfColumn[other] = start;
      }
    }
  }
  return size;
}

}  // namespace

Eigen::VectorXd solveLaplacian(Eigen::MatrixXd laplacian, const Eigen::VectorXd& rightSide) {
  // The system fixes only differences. Tying the best-connected node to 0 makes it positive definite.
  Eigen::Index anchor = 0;
  const double strongest = laplacian.diagonal().maxCoeff(&anchor);
  for (Eigen::Index node = 0; node < laplacian.rows(); ++node) {
    if (!(laplacian(node, node) > 0)) laplacian(node, node) = 1;
  }
  laplacian(anchor, anchor) += strongest;
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(laplacian).solve(rightSide);
}

TwoWayFit fitTwoWay(const RowMatrix& values, const RowMatrix& weights) {
  TwoWayFit fit;
  if (values.rows() <= values.cols()) {
    fit = eliminateColumns(values, weights);
  } else {
    fit = eliminateColumns(values.transpose(), weights.transpose());
    fit.rows.swap(fit.columns);
  }
  const auto known = !fit.columns.array().isNaN();
  const double centre = known.select(fit.columns, 0).sum() / static_cast<double>(known.count());
  fit.columns.array() -= centre;
  fit.rows.array() += centre;
  return fit;
}

int keepLargestBlock(RowMatrix& values) {
  // Most blocks have a row that shares a column with every other.
  Eigen::Index fullest = 0;
  if (values.size() > 0) (!values.array().isNaN()).rowwise().count().maxCoeff(&fullest);
  const auto meetsFullest = [&](const auto& row) { return !(row + values.row(fullest)).array().isNaN().all(); };
  if (std::all_of(values.rowwise().begin(), values.rowwise().end(), meetsFullest)) return 0;

  std::vector<Eigen::Index> blockOfColumn(values.cols(), -1);
  std::vector<bool> rowSeen(values.rows());
  std::pair<int, int> largest{0, 0};
  Eigen::Index kept = -1;
  for (Eigen::Index column = 0; column < values.cols(); ++column) {
    if (blockOfColumn[column] >= 0 || values.col(column).array().isNaN().all()) continue;
    if (const auto size = floodBlock(values, column, blockOfColumn, rowSeen); size > largest) {
      largest = size;
      kept = column;
    }
  }
  int lost = 0;
  for (Eigen::Index column = 0; column < values.cols(); ++column) {
    if (blockOfColumn[column] < 0 || blockOfColumn[column] == kept) continue;
    values.col(column).setConstant(NAN);
    ++lost;
  }
  return lost;
}

}  // namespace preciquant::stats
