#include "ProteinSignals.h"

#include <map>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/RobustTwoWay.h"

namespace preciquant::inference {
namespace {

constexpr std::size_t proteinsPerBlock = 32;

/// The odds of an ion's detection in an assay of depth 1, at which it is expected as often as it was seen.
double oddsForCount(double count, const std::vector<AssayIndex>& block, const std::vector<double>& depth) {
  constexpr int steps = 3;
  double odds = count / (static_cast<double>(block.size()) - count);
  for (int step = 0; step < steps; ++step) {
    double expected = 0;
    double variance = 0;
    for (const AssayIndex a : block) {
      const double chance = odds * depth[a] / (1 + odds * depth[a]);
      expected += chance;
      variance += chance * (1 - chance);
    }
    odds *= std::exp(std::clamp((count - expected) / variance, -2.0, 2.0));
  }
  return odds;
}

void divideByPrecisions(Signal& signal) {
  signal.values = (signal.precisions.array() > 0).select(signal.values.cwiseQuotient(signal.precisions), 0);
}

}  // namespace

SignalSource::SignalSource(const PeptideStudy& study, const Units& units, const ComparisonOptions& options,
                           Summary& summary)
    : study_(study), units_(units), unitOfAssay_(study.assays.size(), noIndex) {
  std::vector<GroupIndex> groups;
  Dictionary peptides;
  for (const PeptideRow& row : study.peptides.rows) {
    const bool isLeftOut = row.group != noIndex && !options.keepsOxidised && isOxidisedOrDeamidated(row.sequence);
    if (isLeftOut) summary.dropped("oxidised or deamidated ions (see -keep_oxidised)", 1);
    if (row.group == noIndex) summary.dropped("ions of peptides that are shared or have no protein", 1);
    groups.push_back(isLeftOut ? noIndex : row.group);
    peptideOfRow_.push_back(peptides.add(unmodified(row.sequence)).index);
  }
  rows_ = Buckets(study.proteins.size(), groups);
  for (std::uint32_t u = 0; u < units.size(); ++u) {
    for (const AssayIndex a : units.assays[u]) unitOfAssay_[a] = u;
  }

  // A few thousand blocks of ions show the trend well enough.
  constexpr std::size_t enoughBlocks = 4000;
  const std::size_t pairs = rows_.size() * units.blocks.size();
  const std::size_t stride = pairs / enoughBlocks + 1;
  std::vector<stats::TrendSample> samples((pairs + stride - 1) / stride);
  parallelBlocks(samples.size(), proteinsPerBlock, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      stats::RowMatrix logs = logsOf(k * stride % rows_.size(), units.blocks[k * stride / rows_.size()]);
      stats::keepLargestBlock(logs);
      if (logs.rows() > 1 && !logs.array().isNaN().all()) samples[k] = stats::TrendSample::of(logs);
    }
  });
  const auto showsNoise = [](const stats::TrendSample& sample) {
    return std::ranges::any_of(sample.freedom, [](double f) { return f > 0; });
  };
  constexpr int fewProteins = 3;
  knowsNoise_ = std::ranges::count_if(samples, showsNoise) >= fewProteins;
  trend_ = stats::varianceTrend(knowsNoise_ ? samples : std::vector<stats::TrendSample>());
  learnDetection(options.centres);
}

stats::RowMatrix SignalSource::logsOf(std::size_t protein, const std::vector<AssayIndex>& block) const {
  const auto rows = rows_[protein];
  stats::RowMatrix logs(rows.size(), block.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < block.size(); ++j) logs(i, j) = std::log2(study_.peptides.values(rows[i], block[j]));
  }
  return logs;
}

/// Each assay's depth, given how often each ion was seen. Ions with the same count have the same odds.
void SignalSource::learnDepths(const std::vector<AssayIndex>& block) {
  std::map<double, double> ionsOfCount;
  std::vector<double> seen(study_.assays.size(), 1);
  for (const std::uint32_t row : rows_.items()) {
    const Eigen::RowVectorXd values = study_.peptides.values(row, block);
    const auto count = static_cast<double>((!values.array().isNaN()).count());
    if (count == 0 || count == static_cast<double>(block.size())) continue;
    ++ionsOfCount[count];
    for (const AssayIndex a : block) seen[a] += isMissing(study_.peptides.values(row, a)) ? 0 : 1;
  }
  constexpr int rounds = 20;
  for (int round = 0; round < rounds; ++round) {
    std::vector<double> expected(block.size(), 1);
    for (const auto& [count, ions] : ionsOfCount) {
      const double odds = oddsForCount(count, block, depth_);
      for (std::size_t j = 0; j < block.size(); ++j)
        expected[j] += ions * odds * depth_[block[j]] / (1 + odds * depth_[block[j]]);
    }
    for (std::size_t j = 0; j < block.size(); ++j) depth_[block[j]] *= seen[block[j]] / expected[j];
  }
}

void SignalSource::learnDetection(bool centres) {
  depth_.assign(study_.assays.size(), 1);

  for (const std::vector<AssayIndex>& block : units_.blocks) learnDepths(block);
  if (centres) return;
  // What a whole condition has more of is then real.
  std::map<std::uint32_t, std::vector<double>> ofCondition;
  for (const AssayIndex a : units_.assays.items())
    ofCondition[units_.condition[unitOfAssay_[a]]].push_back(std::log(depth_[a]));
  for (const AssayIndex a : units_.assays.items())
    depth_[a] /= std::exp(stats::mean(ofCondition[units_.condition[unitOfAssay_[a]]]));
}

void SignalSource::addDetection(const stats::RowMatrix& logs, const std::vector<AssayIndex>& block,
                                ProteinSignals& signals) const {
  for (const auto& ion : logs.rowwise()) {
    const auto count = static_cast<double>((!ion.array().isNaN()).count());
    for (std::size_t j = 0; j < block.size(); ++j) signals.seen(unitOfAssay_[block[j]]) += isMissing(ion(j)) ? 0 : 1;
    if (count == 0 || count == static_cast<double>(block.size())) continue;
    const double odds = oddsForCount(count, block, depth_);
    for (std::size_t j = 0; j < block.size(); ++j) {
      const double chance = odds * depth_[block[j]] / (1 + odds * depth_[block[j]]);
      const std::uint32_t unit = unitOfAssay_[block[j]];
      signals.detection.values(unit) += (isMissing(ion(j)) ? 0 : 1) - chance;
      signals.detection.precisions(unit) += chance * (1 - chance);
    }
  }
}

ProteinSignals SignalSource::signalsOf(std::size_t protein) const {
  const Eigen::VectorXd zero = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(units_.size()));
  ProteinSignals signals{{zero, zero},
                         {zero, zero},
                         Eigen::VectorXi::Zero(zero.size()),
                         Eigen::RowVectorXd::Constant(std::ssize(study_.assays), missing)};
  std::vector<std::uint32_t> peptides;
  for (const std::vector<AssayIndex>& block : units_.blocks) {
    ProteinSignals::Block& part = signals.blocks.emplace_back();
    stats::RowMatrix logs = logsOf(protein, block);
    if (logs.array().isNaN().all()) continue;
    addDetection(logs, block, signals);
    for (Eigen::Index i = 0; i < logs.rows(); ++i) {
      part.peptideOfRow.push_back(peptideOfRow_[rows_[protein][i]]);
      if (!logs.row(i).array().isNaN().all()) peptides.push_back(part.peptideOfRow.back());
    }
    if (logs.hasNaN()) stats::keepLargestBlock(logs);
    stats::RobustTwoWayFit fit = stats::fitTwoWayRobustly(logs, trend_);
    double total = missing;
    for (const double level : fit.rows) accumulate(total, std::exp2(level));
    const Eigen::RowVectorXd precisions = fit.weights.colwise().sum();
    for (std::size_t j = 0; j < block.size(); ++j) {
      if (precisions(j) == 0) continue;
      signals.ofAssay(block[j]) = std::log2(total) + fit.columns(j);
      signals.abundance.values(unitOfAssay_[block[j]]) += precisions(j) * signals.ofAssay(block[j]);
      signals.abundance.precisions(unitOfAssay_[block[j]]) += precisions(j);
    }
    part.residuals = (logs.colwise() - fit.rows).rowwise() - fit.columns.transpose();
    part.weights = std::move(fit.weights);
  }
  divideByPrecisions(signals.abundance);
  divideByPrecisions(signals.detection);
  sortUnique(peptides);
  signals.peptides = static_cast<int>(peptides.size());
  return signals;
}

}  // namespace preciquant::inference
