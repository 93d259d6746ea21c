#include "preciquant/core/model/IonTable.h"

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"

namespace preciquant {
namespace {

template <class Value>
void gather(std::vector<Value>& values, std::span<const MeasurementIndex> order) {
  if (values.empty()) return;
  std::vector<Value> gathered = largeArray<Value>(order.size());
  parallelBlocks(order.size(), 1U << 16U, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) gathered[i] = values[order[i]];
  });
  values = std::move(gathered);
}

double meanOfKnown(const std::vector<double>& values, MeasurementIndex begin, MeasurementIndex end) {
  double sum = 0;
  int count = 0;
  for (MeasurementIndex m = begin; m < end; ++m) {
    if (isMissing(values[m])) continue;
    sum += values[m];
    ++count;
  }
  return count > 0 ? sum / count : missing;
}

}  // namespace

void Measurements::add(ColumnIndex itsColumn, double itsIntensity, double itsRt, double itsMz) {
  column.push_back(itsColumn);
  intensity.push_back(itsIntensity);
  rt.push_back(itsRt);
  mz.push_back(itsMz);
}

void Measurements::append(const Measurements& more) {
  column.insert(column.end(), more.column.begin(), more.column.end());
  for (const auto values : {&Measurements::intensity, &Measurements::rt, &Measurements::mz})
    (this->*values).insert((this->*values).end(), (more.*values).begin(), (more.*values).end());
}

void Measurements::reserve(std::size_t count) {
  reserveLarge(column, count);
  for (std::vector<double>* values : {&intensity, &rt, &mz}) reserveLarge(*values, count);
}

void Measurements::reorder(std::span<const MeasurementIndex> order) {
  gather(column, order);
  gather(intensity, order);
  gather(rt, order);
  gather(mz, order);
  gather(featureId, order);
  gather(charge, order);
  gather(voltage, order);
}

IonIndex IonTable::addIon(Ion ion) {
  ions.push_back(std::move(ion));
  first.push_back(toIndex(measurements.size()));
  return toIndex(ions.size() - 1);
}

void IonTable::groupMeasurements(std::span<const IonIndex> ionOfMeasurement) {
  const Buckets byIon(ions.size(), ionOfMeasurement);
  measurements.reorder(byIon.items());
  first = byIon.offsets();
  completeIons();
}

void IonTable::completeIons() {
  constexpr std::size_t tasks = 64;
  parallelBlocks(ions.size(), ions.size() / tasks + 1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Ion& ion = ions[i];
      if (ion.id == 0) ion.id = i + 1;
      if (isMissing(ion.rt)) ion.rt = meanOfKnown(measurements.rt, first[i], first[i + 1]);
      if (isMissing(ion.mz)) ion.mz = meanOfKnown(measurements.mz, first[i], first[i + 1]);
    }
  });
}

IonTable linkFeatures(FeatureSet features, std::span<const IonIndex> ionOfFeature, std::size_t ionCount) {
  IonTable table;
  table.columns = std::move(features.columns);
  table.measurements = std::move(features.features);
  table.identifications = std::move(features.identifications);
  table.ions.resize(ionCount);
  for (std::size_t feature = 0; feature < ionOfFeature.size(); ++feature) {
    Ion& ion = table.ions[ionOfFeature[feature]];
    if (ion.charge == 0) ion.charge = int{table.measurements.charge[feature]};
  }
  for (Psm& psm : table.identifications.psms) {
    if (psm.owner != noIndex) psm.owner = ionOfFeature[psm.owner];
  }
  table.groupMeasurements(ionOfFeature);
  return table;
}

double IntensityScreen::operator()(double intensity) {
  if (intensity > 0 && std::isfinite(intensity)) return intensity;
  if (std::isinf(intensity)) {
    ++infinite_;
  } else if (intensity < 0) {
    ++negative_;
  } else {
    ++absent_;
  }
  return missing;
}

void IntensityScreen::report(Summary& summary) const {
  summary.dropped("intensities that are zero, empty or NaN (missing)", absent_);
  summary.dropped("negative intensities", negative_);
  summary.dropped("infinite intensities", infinite_);
  if (negative_ + infinite_ > 0) {
    summary.warn("Negative or infinite intensities are treated as missing. The input must be on the linear scale.");
  }
}

}  // namespace preciquant
