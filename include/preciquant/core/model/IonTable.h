#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/core/base/Types.h"
#include "preciquant/core/model/Column.h"
#include "preciquant/core/model/Identifications.h"

namespace preciquant {

/// Measured signals, one array a property. An array that is marked optional is empty or has the full length.
struct Measurements {
  std::vector<ColumnIndex> column;
  std::vector<double> intensity;         ///< Positive and finite, or `missing`.
  std::vector<double> rt;                ///< Seconds, in the run's own time. May be `missing`.
  std::vector<double> mz;                ///< May be `missing`.
  std::vector<std::uint64_t> featureId;  ///< Optional.
  std::vector<std::int8_t> charge;       ///< Optional.
  std::vector<float> voltage{};          ///< Optional. Of FAIMS, or 0.

  [[nodiscard]] std::size_t size() const { return column.size(); }
  void add(ColumnIndex itsColumn, double itsIntensity, double itsRt, double itsMz);
  /// Of the arrays that are not optional.
  void reserve(std::size_t count);
  /// Takes the four arrays that `add` fills.
  void append(const Measurements& more);
  /// Keeps the given measurements, in the given order.
  void reorder(std::span<const MeasurementIndex> order);
};

struct Ion {
  std::uint64_t id = 0;
  double rt = missing;
  double mz = missing;
  int charge = 0;           ///< 0 is unknown.
  double purity = missing;  ///< Of an isobaric precursor, from 0 to 1.
  std::string name{};       ///< The spectrum reference of an isobaric scan, or the fragment of a transition.
};

/// Ions by columns, stored sparsely. An "ion" is whatever is measured across the columns: a linked feature, an
/// isobaric spectrum or a transition. A PSM's owner is an ion.
struct IonTable {
  std::vector<Column> columns;
  std::vector<Ion> ions;
  std::vector<MeasurementIndex> first{0};  ///< Ion i has the measurements first[i] .. first[i + 1] - 1.
  Measurements measurements;
  Identifications identifications;
  bool hasOnlyRatios = false;  ///< Light values are ratios to the standard, and heavy values are 1.

  /// Closes an ion over the measurements that were added since the last one.
  IonIndex addIon(Ion ion);

  /// Sorts loose measurements into `ions`, which are already there, and fills in the ions' mean positions where they
  /// lack one. A measurement of ion `noIndex` is removed.
  void groupMeasurements(std::span<const IonIndex> ionOfMeasurement);
  /// Fills in the ids and mean positions that ions lack.
  void completeIons();
};

/// The features of several runs before they are linked, run by run. A PSM's owner is a feature.
struct FeatureSet {
  std::vector<Column> columns;
  std::vector<MeasurementIndex> first{0};  ///< Run r has the features first[r] .. first[r + 1] - 1.
  Measurements features;                   ///< With ids and charges.
  Identifications identifications;
};

/// Makes each ion from the features that are assigned to it. Every feature must have an ion.
IonTable linkFeatures(FeatureSet features, std::span<const IonIndex> ionOfFeature, std::size_t ionCount);

/// Lets only usable intensities into the model, and counts the others.
class IntensityScreen {
 public:
  double operator()(double intensity);
  void report(Summary& summary) const;

 private:
  std::size_t absent_ = 0;
  std::size_t negative_ = 0;
  std::size_t infinite_ = 0;
};

}  // namespace preciquant
