#include "TableAssembly.h"
#include "preciquant/model/IonMatching.h"

namespace preciquant::table {
namespace {

class LabelFreeAssembly final : public TableAssembly {
 public:
  using TableAssembly::TableAssembly;

  void addRow(MeasurementRows& row) override {
    const ColumnIndex column = columnFor(row.name(Field::Run));
    const double intensity = screen_(row.number(Field::Intensity));
    if (isMissing(intensity)) return;
    const double mz = row.number(Field::Mz);
    table_.measurements.add(column, intensity, row.number(Field::Rt), mz > 0 ? mz : missing);
    table_.measurements.charge.push_back(static_cast<std::int8_t>(row.charge()));
    peptides_.push_back(row.peptide(table_.identifications));
    if (peptides_.back() == noIndex) return;
    bestQValues_.resize(table_.identifications.peptides.size(), missing);
    bestQValues_[peptides_.back()] = std::fmin(bestQValues_[peptides_.back()], row.number(Field::QValue));
  }

  IonTable finish() override {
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

 private:
  /// Some exports repeat a measurement for each of its proteins. Summing those rows would double it.
  void sortAndDropRepeats() {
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
      kept.erase(
          std::unique(begin, kept.end(), [&](MeasurementIndex a, MeasurementIndex b) { return key(a) == key(b); }),
          kept.end());
    }
    summary_.dropped("rows that repeat another's run, ion, time and intensity", all.size() - kept.size());
    table_.measurements.reorder(kept);
    for (MeasurementIndex& entry : kept) entry = peptides_[entry];
    peptides_ = std::move(kept);
  }

  std::vector<PeptideIndex> peptides_;
  std::vector<double> bestQValues_;
};

}  // namespace

std::unique_ptr<TableAssembly> labelFreeAssembly(Summary& summary) {
  return std::make_unique<LabelFreeAssembly>(summary);
}

}  // namespace preciquant::table
