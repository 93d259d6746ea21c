#include "preciquant/core/stats/GridSurface.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

namespace preciquant::stats {
namespace {

/// Solves for the values at which each empty cell is the mean of its neighbours.
void fillEmptyCells(Eigen::MatrixXd& means, const Eigen::MatrixXd& counts) {
  const Eigen::Index rows = means.rows();
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(means.size(), means.size());
  Eigen::VectorXd known = means.reshaped();
  for (Eigen::Index cell = 0; cell < means.size(); ++cell) {
    if (counts(cell) > 0) {
      system(cell, cell) = 1;
      continue;
    }
    const Eigen::Index row = cell % rows;
    for (const Eigen::Index neighbour :
         {row > 0 ? cell - 1 : -1, row + 1 < rows ? cell + 1 : -1, cell - rows, cell + rows}) {
      if (neighbour < 0 || neighbour >= means.size()) continue;
      system(cell, cell) += 1;
      known(cell) += means(neighbour);
      if (counts(neighbour) == 0) system(cell, neighbour) = -1;
    }
  }
  means.reshaped() = system.llt().solve(known);
}

}  // namespace

GridSurface::Axis::Axis(Range range) : range_(range), curvatures_(Eigen::MatrixXd::Zero(range.cells, range.cells)) {
  const int inner = range.cells - 2;
  if (inner < 1) return;
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(inner, inner);
  Eigen::MatrixXd differences = Eigen::MatrixXd::Zero(inner, range.cells);
  for (int i = 0; i < inner; ++i) {
    system(i, i) = 4;
    if (i > 0) system(i, i - 1) = system(i - 1, i) = 1;
    differences(i, i) = differences(i, i + 2) = 6;
    differences(i, i + 1) = -12;
  }
  curvatures_.middleRows(1, inner) = system.llt().solve(differences);
}

double GridSurface::Axis::inCells(double position) const {
  const double share = range_.high > range_.low ? (position - range_.low) / (range_.high - range_.low) : 0.5;
  return std::clamp(share, 0.0, 1.0) * range_.cells;
}

int GridSurface::Axis::cellOf(double position) const {
  return std::min(static_cast<int>(inCells(position)), range_.cells - 1);
}

Eigen::VectorXd GridSurface::Axis::weights(double position) const {
  if (range_.cells == 1) return Eigen::VectorXd::Ones(1);
  const double knot = inCells(position) - 0.5;
  const int left = std::clamp(static_cast<int>(std::floor(knot)), 0, range_.cells - 2);
  const double t = knot - left;
  const auto bend = [](double s) { return (s < 0 ? -s : s * s * s - s) / 6; };
  Eigen::VectorXd result = (bend(1 - t) * curvatures_.row(left) + bend(t) * curvatures_.row(left + 1)).transpose();
  result(left) += 1 - t;
  result(left + 1) += t;
  return result;
}

GridSurface::GridSurface(Range xRange, Range yRange, std::span<const double> x, std::span<const double> y,
                         std::span<const double> values)
    : x_(xRange), y_(yRange) {
  if (values.empty()) return;
  means_ = Eigen::MatrixXd::Zero(xRange.cells, yRange.cells);
  Eigen::MatrixXd counts = means_;
  for (std::size_t i = 0; i < values.size(); ++i) {
    means_(x_.cellOf(x[i]), y_.cellOf(y[i])) += values[i];
    counts(x_.cellOf(x[i]), y_.cellOf(y[i])) += 1;
  }
  means_.array() /= counts.array().max(1);
  fillEmptyCells(means_, counts);
}

double GridSurface::operator()(double x, double y) const {
  return means_.size() == 0 ? 0 : x_.weights(x).dot(means_ * y_.weights(y));
}

}  // namespace preciquant::stats
