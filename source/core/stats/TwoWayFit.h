#pragma once

#include <Eigen/Core>

#include <span>
#include <vector>

namespace preciquant::stats {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

template <class Matrix>
auto rowOf(Matrix& matrix, Eigen::Index row) {
  return std::span(matrix.data() + row * matrix.cols(), static_cast<std::size_t>(matrix.cols()));
}

struct TwoWayFit {
  Eigen::VectorXd rows;
  Eigen::VectorXd columns;  ///< With a mean of 0.
};

/// Weighted least squares for value(i, j) = rows(i) + columns(j). A cell with weight 0 is ignored, whatever it holds.
/// The cells must be connected (see `keepLargestBlock`); a row or column with no cell gets NaN.
/// The longer side is eliminated, so the cost is linear in it.
TwoWayFit fitTwoWay(const RowMatrix& values, const RowMatrix& weights);

/// Columns are comparable only if a chain of rows joins them. This keeps the joined block with the most columns, then
/// the most cells, and sets all other cells to NaN. Returns how many columns lost their cells.
int keepLargestBlock(RowMatrix& values);

/// Solves L x = b for the Laplacian L of a connected graph, with the x of isolated nodes left at 0.
Eigen::VectorXd solveLaplacian(Eigen::MatrixXd laplacian, const Eigen::VectorXd& rightSide);

}  // namespace preciquant::stats
