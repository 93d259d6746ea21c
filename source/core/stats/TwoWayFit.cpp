#include "preciquant/core/stats/TwoWayFit.h"

#include <Eigen/Cholesky>

#include <cmath>

namespace preciquant::stats {
namespace {

/// `weighted` is weights times values. Solves for the columns, and gets the rows from them.
TwoWayFit eliminateRows(const RowMatrix& weighted, const RowMatrix& weights) {
  const Eigen::VectorXd rowWeights = weights.rowwise().sum();
  const Eigen::VectorXd columnWeights = weights.colwise().sum();
  const Eigen::VectorXd inverse = (rowWeights.array() > 0).select(rowWeights.cwiseInverse(), 0);
  const Eigen::VectorXd rowMeans = weighted.rowwise().sum().cwiseProduct(inverse);
  const RowMatrix shares = inverse.asDiagonal() * weights;

  Eigen::MatrixXd laplacian = -weights.transpose() * shares;
  laplacian.diagonal().setZero();
  laplacian.diagonal() = -laplacian.rowwise().sum();
  const Eigen::VectorXd columns =
      solveLaplacian(std::move(laplacian), weighted.colwise().sum().transpose() - weights.transpose() * rowMeans);
  const Eigen::VectorXd rows = rowMeans - shares * columns;
  return {(rowWeights.array() > 0).select(rows, NAN), (columnWeights.array() > 0).select(columns, NAN)};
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
  return laplacian.llt().solve(rightSide);
}

TwoWayFit fitTwoWay(const RowMatrix& values, const RowMatrix& weights) {
  // Only ratios of weights matter. With the largest at 1, rounding errors do not grow with their unit.
  const double largest = weights.maxCoeff();
  const RowMatrix scaled = largest > 0 ? RowMatrix(weights / largest) : weights;
  const RowMatrix weighted = (scaled.array() > 0).select(scaled.cwiseProduct(values), 0);
  TwoWayFit fit;
  if (values.rows() >= values.cols()) {
    fit = eliminateRows(weighted, scaled);
  } else {
    fit = eliminateRows(weighted.transpose(), scaled.transpose());
    fit.rows.swap(fit.columns);
  }
  const auto known = !fit.columns.array().isNaN();
  const double centre = known.select(fit.columns, 0).sum() / static_cast<double>(known.count());
  fit.columns.array() -= centre;
  fit.rows.array() += centre;
  return fit;
}

int keepLargestBlock(RowMatrix& values) {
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
