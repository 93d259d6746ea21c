#include "LabelFreeAssembly.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/identify/IonMatching.h"

namespace preciquant::exports {

void LabelFreeAssembly::refuseLabels(const MeasurementRows& row) {
  throw IncompatibleInput(
      row.reader().path() + ", line " + std::to_string(row.reader().line()) +
      ": these are signals of isotope labels, and not label-free data. Use InteQuan for light/heavy data.");
}

LabelFreeAssembly::Signal LabelFreeAssembly::signalOf(MeasurementRows& row) {
  if (!row.text(Field::Label).empty() && !isLightLabel(row.text(Field::Label))) refuseLabels(row);
  Signal signal{columnFor(row.name(Field::Run)),
                noIndex,
                row.charge(),
                screen_(row.number(Field::Intensity)),
                row.number(Field::Rt),
                row.number(Field::Mz),
                row.number(Field::QValue)};
  if (!isMissing(signal.intensity) || row.dialect().rows != RowKind::Signals)
    signal.peptide = row.peptide(table_.identifications);
  return signal;
}

void LabelFreeAssembly::add(const Signal& signal) {
  if (isMissing(signal.intensity)) return;
  table_.measurements.add(signal.column, signal.intensity, signal.rt, signal.mz > 0 ? signal.mz : missing);
  table_.measurements.charge.push_back(static_cast<std::int8_t>(signal.charge));
  peptides_.push_back(signal.peptide);
  if (signal.peptide == noIndex) return;
  bestQValues_.resize(table_.identifications.peptides.size(), missing);
  bestQValues_[signal.peptide] = std::fmin(bestQValues_[signal.peptide], signal.qValue);
}

IonTable LabelFreeAssembly::finish() {
  sortColumns();
  sortAndDropRepeats();
  const IonAssignment assignment = matchByPeptide(table_.measurements, peptides_, summary_);
  table_.ions.resize(assignment.ionCount);
  std::vector<PeptideIndex> peptideOfIon(assignment.ionCount);
  for (std::size_t m = 0; m < peptides_.size(); ++m) {
    peptideOfIon[assignment.ionOfMeasurement[m]] = peptides_[m];
    table_.ions[assignment.ionOfMeasurement[m]].charge = int{table_.measurements.charge[m]};
  }
  table_.measurements.charge = std::vector<std::int8_t>();
  table_.groupMeasurements(assignment.ionOfMeasurement);
  for (IonIndex ion = 0; ion < peptideOfIon.size(); ++ion) {
    if (peptideOfIon[ion] != noIndex) identify(ion, peptideOfIon[ion], bestQValues_[peptideOfIon[ion]]);
  }
  summary_.read("rows with no sequence (corrected, but not linked between runs)",
                std::ranges::count(peptides_, noIndex));
  screen_.report(summary_);
  return std::move(table_);
}

/// Some exports repeat a measurement for each of its proteins. Summing those rows would double it.
void LabelFreeAssembly::sortAndDropRepeats() {
  const Measurements& all = table_.measurements;
  const auto key = [&](MeasurementIndex m) {
    return std::tuple(all.charge[m], all.column[m], all.intensity[m], isMissing(all.rt[m]) ? 0 : all.rt[m]);
  };
  const std::size_t unnamed = table_.identifications.peptides.size();
  const Buckets byPeptide(unnamed + 1, all.size(),
                          [&](MeasurementIndex m) { return std::min(peptides_[m], toIndex(unnamed)); });
  std::vector<MeasurementIndex> kept;
  for (std::size_t peptide = 0; peptide <= unnamed; ++peptide) {
    const auto begin = kept.insert(kept.end(), byPeptide[peptide].begin(), byPeptide[peptide].end());
    if (peptide == unnamed) break;
    std::ranges::sort(begin, kept.end(), {}, key);
    kept.erase(std::unique(begin, kept.end(), [&](MeasurementIndex a, MeasurementIndex b) { return key(a) == key(b); }),
               kept.end());
  }
  summary_.dropped("rows that repeat another's run, ion, time and intensity", all.size() - kept.size());
  table_.measurements.reorder(kept);
  for (MeasurementIndex& entry : kept) entry = peptides_[entry];
  peptides_ = std::move(kept);
}

}  // namespace preciquant::exports
