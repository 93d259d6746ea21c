#include <algorithm>
#include <cmath>
#include <tuple>

#include "PrecursorSums.h"
#include "TableAssembly.h"
#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"

namespace preciquant::exports {
namespace {

/// Links signals by peptide and charge.
class LabelFreeAssembly final : public TableAssembly {
 public:
  using TableAssembly::TableAssembly;

  void add(const Reading& reading) override {
    const Dialect& dialect = reading.table->dialect();
    if ((!reading.channel.empty() && !isLightLabel(reading.channel)) || reading.table->has(Field::Ratio))
      throw LabelledInput(reading.table->path() + ", line " + std::to_string(reading.line));
    usualRepeats_ = dialect.usualRepeats;
    const PrecursorSignal signal{
        columnFor(*reading.run), reading.peptide, reading.charge, screen_(reading.intensity), reading.rt, reading.mz,
        reading.qValue};
    const bool isPart = dialect.rows == RowKind::Spectra || !reading.fragment.empty() || std::abs(reading.voltage) > 0;
    if (!isPart) return append(signal);
    if (signal.peptide == noIndex) return summary_.dropped("rows with no sequence", 1);
    parts_.add(reading, signal);
  }

  void expect(std::size_t count) override {
    const std::size_t room = roomFor(count, peptides_.size(), peptides_.capacity());
    if (room == 0) return;
    table_.measurements.reserve(room);
    reserveLarge(peptides_, room);
  }

  IonTable finish() override {
    parts_.finish([&](const PrecursorSignal& signal) { append(signal); }, summary_);
    sortColumns();
    link();
    summary_.read("rows with no sequence (corrected, but not linked between runs)",
                  std::ranges::count(peptides_, noIndex));
    screen_.report(summary_);
    return std::move(table_);
  }

 private:
  /// Some peptides' measurements, as ions.
  struct Linked {
    std::vector<MeasurementIndex> order;
    std::vector<std::uint32_t> sizes;
    std::vector<MeasurementIndex> further;  ///< Not the strongest of their run.
  };

  void append(const PrecursorSignal& signal) {
    if (isMissing(signal.intensity)) return;
    table_.measurements.add(signal.column, signal.intensity, signal.rt, signal.mz > 0 ? signal.mz : missing);
    table_.measurements.charge.push_back(static_cast<std::int8_t>(signal.charge));
    peptides_.push_back(signal.peptide);
    if (signal.peptide == noIndex || isMissing(signal.qValue)) return;
    if (signal.peptide >= bestQValues_.size()) bestQValues_.resize(table_.identifications.peptides.size(), missing);
    bestQValues_[signal.peptide] = std::fmin(bestQValues_[signal.peptide], signal.qValue);
  }

  /// Some exports repeat a measurement for each of its proteins. Summing those rows would double it, so they count
  /// once.
  void linkPeptide(std::span<const MeasurementIndex> members, Linked& linked) const {
    const Measurements& all = table_.measurements;
    std::vector<std::pair<std::int64_t, MeasurementIndex>> sorted;
    sorted.reserve(members.size());
    for (const MeasurementIndex m : members)
      sorted.emplace_back(all.charge[m] * (std::int64_t{1} << 32U) + all.column[m], m);
    const auto strength = [&](MeasurementIndex m) {
      return std::pair(all.intensity[m], isMissing(all.rt[m]) ? 0 : all.rt[m]);
    };
    const auto before = [&](const auto& a, const auto& b) {
      return a.first != b.first ? a.first < b.first : strength(a.second) < strength(b.second);
    };
    if (!std::ranges::is_sorted(sorted, before)) std::ranges::stable_sort(sorted, before);
    for (std::size_t k = 0; k < sorted.size(); ++k) {
      const MeasurementIndex m = sorted[k].second;
      if (k == 0 || all.charge[m] != all.charge[sorted[k - 1].second]) linked.sizes.push_back(0);
      if (k + 1 == sorted.size() || sorted[k + 1].first != sorted[k].first) {
        linked.order.push_back(m);
        ++linked.sizes.back();
      } else if (strength(m) != strength(sorted[k + 1].second)) {
        linked.further.push_back(m);
      }
    }
  }

  /// Where a run has several signals for one ion, the strongest is linked. The others, and the unidentified ones,
  /// become ions of their own, so that nothing is lost.
  Linked linkAll() {
    constexpr std::size_t peptidesPerTask = 256;
    const std::size_t count = table_.identifications.peptides.size();
    const Buckets byPeptide(count, peptides_);
    std::vector<Linked> blocks(count / peptidesPerTask + 1);
    parallelBlocks(count, peptidesPerTask, [&](std::size_t begin, std::size_t end) {
      for (std::size_t peptide = begin; peptide < end; ++peptide)
        linkPeptide(byPeptide[peptide], blocks[begin / peptidesPerTask]);
    });
    Linked all;
    reserveLarge(all.order, peptides_.size());
    for (Linked& block : blocks) {
      all.order.insert(all.order.end(), block.order.begin(), block.order.end());
      all.sizes.insert(all.sizes.end(), block.sizes.begin(), block.sizes.end());
      all.further.insert(all.further.end(), block.further.begin(), block.further.end());
      block = {};
    }
    const std::size_t unnamed = peptides_.size() - byPeptide.items().size();
    for (MeasurementIndex m = 0; m < peptides_.size() && unnamed > 0; ++m) {
      if (peptides_[m] == noIndex) all.order.push_back(m);
    }
    all.order.insert(all.order.end(), all.further.begin(), all.further.end());
    all.sizes.resize(all.sizes.size() + unnamed + all.further.size(), 1);
    return all;
  }

  void link() {
    const Linked linked = linkAll();
    summary_.dropped("rows that repeat another's run, ion, time and intensity", peptides_.size() - linked.order.size());
    summary_.changed("further signals of one ion in one run (kept apart, and summed into the peptide)",
                     linked.further.size());
    if (static_cast<double>(linked.further.size()) > usualRepeats_ * static_cast<double>(linked.order.size())) {
      summary_.warn(
          std::to_string(linked.further.size()) +
          " rows have the run, peptide and charge of another, with another intensity. They are added up. "
          "If they differ in a channel, a voltage or a sample, which the table does not show us, the sums are wrong.");
    }
    std::vector<PeptideIndex> peptideOfIon;
    for (const std::uint32_t size : linked.sizes) {
      const MeasurementIndex first = linked.order[table_.first.back()];
      peptideOfIon.push_back(peptides_[first]);
      table_.ions.push_back({.charge = table_.measurements.charge[first]});
      table_.first.push_back(table_.first.back() + size);
    }
    table_.measurements.charge = std::vector<std::int8_t>();
    table_.measurements.reorder(linked.order);
    table_.completeIons();
    bestQValues_.resize(table_.identifications.peptides.size(), missing);
    for (IonIndex ion = 0; ion < peptideOfIon.size(); ++ion) {
      if (peptideOfIon[ion] != noIndex) identify(ion, peptideOfIon[ion], bestQValues_[peptideOfIon[ion]]);
    }
  }

  PrecursorSums parts_;
  std::vector<PeptideIndex> peptides_;
  std::vector<double> bestQValues_;
  double usualRepeats_ = 0;
};

}  // namespace

std::unique_ptr<TableAssembly> labelFreeAssembly(Summary& summary) {
  return std::make_unique<LabelFreeAssembly>(summary);
}

}  // namespace preciquant::exports
