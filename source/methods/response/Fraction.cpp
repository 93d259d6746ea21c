#include "Fraction.h"

#include <utility>

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::response {
namespace {

/// Hands the table's measurements to their runs. Parts of the ions are first counted and then placed, on all threads.
class Distributor {
 public:
  Distributor(const IonTable& table, std::vector<Fraction>& fractions)
      : table_(table), fractions_(fractions), slots_(table.columns.size()) {
    for (std::uint32_t f = 0; f < fractions.size(); ++f) {
      for (RunData& run : fractions[f].runs) slots_[run.column] = {f, &run};
    }
  }

  void distribute(std::span<const IonIndex> order) {
    constexpr std::size_t partCount = 16;
    const Places start{std::vector<IonIndex>(fractions_.size()), std::vector<std::uint32_t>(slots_.size())};
    std::vector<Places> parts(partCount, start);
    const auto walkParts = [&](const auto& visit) {
      parallelFor(partCount, [&](std::size_t part) {
        const std::size_t begin = order.size() * part / partCount;
        walk(order.subspan(begin, order.size() * (part + 1) / partCount - begin), parts[part], visit);
      });
    };
    walkParts([](const auto&...) {});
    Places total = start;
    for (Places& part : parts) {
      for (std::size_t f = 0; f < fractions_.size(); ++f) total.ion[f] += std::exchange(part.ion[f], total.ion[f]);
      for (std::size_t c = 0; c < slots_.size(); ++c) total.value[c] += std::exchange(part.value[c], total.value[c]);
    }
    makeRoom(total);
    walkParts([&](Slot slot, IonIndex ion, MeasurementIndex m, IonIndex local, std::uint32_t k, bool isNewInRun) {
      fractions_[slot.fraction].ions[local] = ion;
      // Some linkers put two features of one run into an ion. Each is then corrected, but says nothing of other runs.
      fractions_[slot.fraction].runCount[local] += isNewInRun ? 1 : 0;
      slot.run->ion[k] = local;
      slot.run->measurement[k] = m;
    });
  }

 private:
  struct Slot {
    std::uint32_t fraction = 0;
    RunData* run = nullptr;
  };
  /// Where each fraction's next ion goes, and each column's next value.
  struct Places {
    std::vector<IonIndex> ion;
    std::vector<std::uint32_t> value;
  };

  template <class Visit>
  void walk(std::span<const IonIndex> ions, Places& next, const Visit& visit) const {
    std::vector<IonIndex> lastOfFraction(fractions_.size(), noIndex);
    std::vector<IonIndex> lastOfColumn(slots_.size(), noIndex);
    for (const IonIndex ion : ions) {
      for (MeasurementIndex m = table_.first[ion], end = table_.first[ion + 1]; m < end; ++m) {
        const ColumnIndex column = table_.measurements.column[m];
        const Slot slot = slots_[column];
        if (slot.run == nullptr || isMissing(table_.measurements.intensity[m])) continue;
        if (std::exchange(lastOfFraction[slot.fraction], ion) != ion) ++next.ion[slot.fraction];
        visit(slot, ion, m, next.ion[slot.fraction] - 1, next.value[column]++,
              std::exchange(lastOfColumn[column], ion) != ion);
      }
    }
  }

  void makeRoom(const Places& total) {
    for (std::size_t f = 0; f < fractions_.size(); ++f) {
      fractions_[f].ions.resize(total.ion[f]);
      fractions_[f].runCount.resize(total.ion[f]);
    }
    parallelFor(slots_.size(), [&](std::size_t c) {
      if (slots_[c].run == nullptr) return;
      slots_[c].run->ion.resize(total.value[c]);
      slots_[c].run->measurement.resize(total.value[c]);
    });
  }

  const IonTable& table_;
  std::vector<Fraction>& fractions_;
  std::vector<Slot> slots_;  ///< By column.
};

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

}  // namespace

std::vector<Fraction> splitIntoFractions(const IonTable& table, const std::vector<std::vector<ColumnIndex>>& columns,
                                         const IonRoles& roles) {
  std::vector<Fraction> fractions(columns.size());

  for (std::size_t f = 0; f < columns.size(); ++f) {
    fractions[f].table = &table;
    fractions[f].runs.resize(columns[f].size());
    for (std::size_t r = 0; r < columns[f].size(); ++r) fractions[f].runs[r].column = columns[f][r];
  }
  Distributor(table, fractions).distribute(orderBy(table.ions.size(), [&](IonIndex i) {
    return std::pair(proteinOf(roles, i), roles.peptides[i]);
  }));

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
    }
    parallelFor(scales.size(), [&](std::size_t r) {
      if (!isMissing(scales[r])) std::ranges::fill(fraction.runs[r].response, fraction.runs[r].model.scale);
    });
    if (round > 0 && change < tolerance) break;
    levels = fraction.meanLevels();
  }
}

}  // namespace preciquant::response
