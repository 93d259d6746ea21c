#pragma once

#include <Eigen/Core>

#include <span>

namespace preciquant::stats {

/// A bicubic spline through the mean values in the cells of a regular grid. The spline is natural, so it is bilinear
/// on a grid of 2 by 2, and it goes on linearly to the grid's edges. Beyond them it is constant.
class GridSurface {
 public:
  struct Range {
    double low = 0;
    double high = 1;
    int cells = 1;
  };

  /// Zero everywhere.
  GridSurface() = default;
  /// An empty cell takes the mean of its neighbours, so it adds no feature of its own.
  GridSurface(Range xRange, Range yRange, std::span<const double> x, std::span<const double> y,
              std::span<const double> values);

  [[nodiscard]] double operator()(double x, double y) const;

 private:
  class Axis {
   public:
    Axis() = default;
    explicit Axis(Range range);
    [[nodiscard]] int cellOf(double position) const;
    /// How much each cell's value counts at a position.
    [[nodiscard]] Eigen::VectorXd weights(double position) const;

   private:
    [[nodiscard]] double inCells(double position) const;

    Range range_;
    Eigen::MatrixXd curvatures_;  ///< From the cells' values to the spline's second derivatives.
  };

  Axis x_;
  Axis y_;
  Eigen::MatrixXd means_;
};

}  // namespace preciquant::stats
