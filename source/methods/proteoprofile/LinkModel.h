#pragma once

#include <span>
#include <vector>

#include "FractionLinker.h"

/// The statistical model behind the adaptive method: where a run's features lie, how far the features of one ion
/// scatter, and so how much likelier it is that two groups of features are one ion than two.
namespace preciquant::proteoprofile {

/// m/z on a logarithmic scale on which 1 is one part per million.
inline double toPpmScale(double mz) { return 1e6 * std::log(std::max(mz, 1e-3)); }

/// What is added to a run's own values to put them on the common scales.
struct RunCalibration {
  stats::Curve rtShift;
  stats::Curve ppmShiftByRt;
  stats::Curve ppmShiftByMz;
  double levelShift = 0;
};

/// A feature on the common scales.
struct Point {
  double rt;
  double ppm;
  double level;  ///< log2 intensity. May be `missing`.
  PeptideIndex peptide;
  MeasurementIndex feature;
  std::uint32_t run;
};

Point calibrated(const FractionJob& job, const RunCalibration& calibration, std::uint32_t run,
                 MeasurementIndex feature);

/// Student-t errors whose scale varies with a covariate.
struct Scatter {
  stats::Curve scale;
  double degreesOfFreedom = 3;
  double logNormalizer = 0;

  static Scatter constant(double scale);
  /// Keeps `fallback` where there are too few residuals.
  static Scatter fit(std::span<const double> covariate, std::span<const double> residuals, double leastScale,
                     const Scatter& fallback);

  [[nodiscard]] double typicalScale() const;
  [[nodiscard]] double logDensity(double difference, double variance) const;
};

/// Sums that let a group gain and lose members in constant time. They are taken about the first member, for precision.
struct Moments {
  double origin = 0;
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(double value, double sign);
  void add(const Moments& other);
  [[nodiscard]] double mean() const { return origin + sum / count; }
  [[nodiscard]] double scatter() const { return std::max(0.0, squares - sum * sum / count); }
};

/// Features of different runs that are held to be one ion.
struct Group {
  Moments rt;
  Moments ppm;
  Moments level;
  double rtVariances = 0;  ///< The sum of what is expected of the members.
  double ppmVariances = 0;
  int identified = 0;
  PeptideIndex peptide = noIndex;

  [[nodiscard]] double size() const { return rt.count; }
  void add(const Group& other);
  /// `single` is a group of one member.
  void remove(const Group& single);
};

struct LinkModel {
  Scatter rt = Scatter::constant(10);  ///< By time.
  Scatter ppm = Scatter::constant(3);  ///< By level.
  double levelScale = 1;
  double runCount = 2;
  double rtSpan = 1;
  double rtLimit = 0;  ///< The user's. 0 is none.
  double ppmLimit = 0;

  [[nodiscard]] Group single(const Point& point) const;
  /// No two features that are further apart are compared.
  [[nodiscard]] double ppmReach() const;

  /// The log odds that two groups with no run in common are one ion, given `logDensity` of ions per second and ppm.
  /// Minus infinity for different peptides.
  [[nodiscard]] double logOdds(const Group& a, const Group& b, double logDensity) const;

  /// At most 0, and bounded. Intensity only helps to choose between links: were it to decide whether there is one,
  /// real changes would be lost.
  [[nodiscard]] double levelAgreement(const Group& a, const Group& b) const;
};

}  // namespace preciquant::proteoprofile
