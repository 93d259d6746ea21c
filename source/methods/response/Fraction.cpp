#include "Fraction.h"

#include <utility>

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::response {
namespace {

/// Where a column's measurements go.
struct Slot {
  Fraction* fraction = nullptr;
  RunData* run = nullptr;
};

void reserveRuns(const Measurements& measurements, const std::vector<Slot>& slots) {
  std::vector<std::size_t> counts(slots.size());
  for (const ColumnIndex column : measurements.column) ++counts[column];
  for (std::size_t c = 0; c < slots.size(); ++c) {
    if (slots[c].run == nullptr) continue;
    slots[c].run->ion.reserve(counts[c]);
    slots[c].run->measurement.reserve(counts[c]);
  }
}

std::uint32_t proteinOf(const IonRoles& roles, IonIndex ion) {
  return roles.proteins.empty() ? noIndex : roles.proteins[ion];
}

void numberProteins(const IonRoles& roles, Fraction& fraction) {
  constexpr std::size_t enoughProteins = 50;  // For a scale, even if many of them change.
  std::pair<std::uint32_t, PeptideIndex> previous{noIndex, noIndex};
  std::size_t identified = 0;
  fraction.protein.assign(fraction.ions.size(), noIndex);
  for (std::size_t i = 0; i < fraction.ions.size(); ++i) {
    const std::uint32_t protein = proteinOf(roles, fraction.ions[i]);
    if (protein == noIndex && identified >= enoughProteins) break;
    const PeptideIndex peptide = protein == noIndex ? fraction.peptide[i] : noIndex;
    const bool isNew = previous != std::pair(protein, peptide) || (protein == noIndex && peptide == noIndex);
    if (isNew) ++fraction.proteinCount;
    if (isNew && protein != noIndex) ++identified;
    previous = {protein, peptide};
    fraction.protein[i] = toIndex(fraction.proteinCount - 1);
  }
}

void distribute(const IonTable& table, const IonRoles& roles, const std::vector<Slot>& slots) {
  for (const IonIndex ion :
       orderBy(table.ions.size(), [&](IonIndex i) { return std::pair(proteinOf(roles, i), roles.peptides[i]); })) {
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      const auto [fraction, run] = slots[table.measurements.column[m]];
      if (run == nullptr || isMissing(table.measurements.intensity[m])) continue;
      if (fraction->ions.empty() || fraction->ions.back() != ion) {
        fraction->ions.push_back(ion);
        fraction->runCount.push_back(0);
      }
      const auto local = static_cast<IonIndex>(fraction->ions.size() - 1);
      // Some linkers put two features of one run into an ion. Each is then corrected, but says nothing of other runs.
      if (run->ion.empty() || run->ion.back() != local) ++fraction->runCount.back();
      run->ion.push_back(local);
      run->measurement.push_back(m);
    }
  }
}

}  // namespace

std::vector<Fraction> splitIntoFractions(const IonTable& table, const std::vector<std::vector<ColumnIndex>>& columns,
                                         const IonRoles& roles) {
  std::vector<Fraction> fractions(columns.size());
  std::vector<Slot> slots(table.columns.size());
  for (std::size_t f = 0; f < columns.size(); ++f) {
    fractions[f].table = &table;
    fractions[f].runs.resize(columns[f].size());
    for (std::size_t r = 0; r < columns[f].size(); ++r) {
      fractions[f].runs[r].column = columns[f][r];
      slots[columns[f][r]] = {&fractions[f], &fractions[f].runs[r]};
    }
  }
  reserveRuns(table.measurements, slots);
  distribute(table, roles, slots);

  for (Fraction& fraction : fractions) {
    for (std::size_t i = 0; i < fraction.ions.size(); ++i) {
      fraction.informative.push_back(static_cast<char>(fraction.runCount[i] > 1 && !roles.excluded[fraction.ions[i]]));
      fraction.peptide.push_back(roles.peptides[fraction.ions[i]]);
      fraction.charge.push_back(table.ions[fraction.ions[i]].charge);
    }
    numberProteins(roles, fraction);
    takeLogarithms(fraction);
    parallelFor(fraction.runs.size(), [&](std::size_t r) {
      RunData& run = fraction.runs[r];
      run.response.assign(run.size(), 0);
      for (const IonIndex ion : run.ion) run.model.sharedIons += fraction.informative[ion];
    });
  }
  return fractions;
}

void takeLogarithms(Fraction& fraction) {
  parallelFor(fraction.runs.size(), [&](std::size_t r) {
    RunData& run = fraction.runs[r];
    run.share.clear();
    run.log2.resize(run.size());
  });
  const std::span intensity(fraction.table->measurements.intensity);
  fraction.forEachMeasurement(
      [&](RunData& run, std::size_t k) { run.log2[k] = std::log2(intensity[run.measurement[k]]); });
}

void RunData::releaseWorkspace() {
  for (std::vector<double>* values : {&log2, &rt, &mz}) *values = std::vector<double>();
  ownChange = std::vector<float>();
  share = std::vector<float>();
}

std::vector<double> Fraction::meanLevels() const {
  std::vector<double> sums(ions.size());
  std::vector<int> counts(ions.size());
  forEachMeasurement([&](const RunData& run, std::size_t k) {
    sums[run.ion[k]] += run.log2[k] - run.response[k];
    ++counts[run.ion[k]];
  });
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] /= counts[i];
  return sums;
}

RunResponse::Fit affordableFit(std::size_t sharedIons, const CorrectionOptions& options) {
  constexpr std::size_t leastForMedian = 3;
  if (sharedIons < leastForMedian) return RunResponse::Fit::Unchanged;
  return std::cmp_less(sharedIons, options.leastSharedIons) ? RunResponse::Fit::ScaledOnly : RunResponse::Fit::Full;
}

void scaleByMedians(Fraction& fraction) {
  // With missing values the ion levels depend on the scales, so the two are refined in turn.
  constexpr int mostRounds = 30;
  constexpr double tolerance = 1e-4;
  std::vector<double> levels(fraction.ions.size(), 0);
  std::vector<double> scales(fraction.runs.size(), missing);
  for (int round = 0; round < mostRounds; ++round) {
    parallelFor(fraction.runs.size(), [&](std::size_t r) {
      const RunData& run = fraction.runs[r];
      if (run.model.fit == RunResponse::Fit::Unchanged) return;
      std::vector<double> ratios;
      ratios.reserve(run.size());
      for (std::size_t k = 0; k < run.size(); ++k) {
        // A sum over fractions speaks for the fraction that holds most of it.
        if (fraction.informative[run.ion[k]] != 0 && run.shareAt(k) >= 0.5)
          ratios.push_back(run.log2[k] - levels[run.ion[k]]);
      }
      scales[r] = ratios.empty() ? run.model.scale : stats::medianInPlace(ratios);
    });
    const double centre = stats::mean(scales);
    double change = 0;
    for (std::size_t r = 0; r < scales.size(); ++r) {
      if (isMissing(scales[r])) continue;
      RunData& run = fraction.runs[r];
      change = std::max(change, std::abs(scales[r] - centre - run.model.scale));
      run.model.scale = scales[r] - centre;
      std::ranges::fill(run.response, run.model.scale);
    }
    if (round > 0 && change < tolerance) break;
    levels = fraction.meanLevels();
  }
}

}  // namespace preciquant::response
