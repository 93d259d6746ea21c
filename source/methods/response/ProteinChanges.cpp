#include "ProteinChanges.h"

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::response {
namespace {

/// No study repeats more precisely than this, and noise-free data then still gets finite weights.
constexpr double leastVariance = 1e-8;

double residualAt(std::span<const IonEstimate> ions, const RunData& run, std::size_t k) {
  return run.log2[k] - run.response[k] - ions[run.ion[k]].level;
}

struct WeightedSum {
  double sum = 0;
  double weight = 0;

  void add(double value, double itsWeight) {
    sum += itsWeight * value;
    weight += itsWeight;
  }
  [[nodiscard]] double mean() const { return sum / weight; }
};

/// Each measurement's part in a robust mean of residuals. In one long loop, the divisions overlap.
std::vector<WeightedSum> weighResiduals(std::span<const IonEstimate> ions, const RunData& run) {
  std::vector<WeightedSum> parts(run.size());
  for (std::size_t k = 0; k < run.size(); ++k) {
    const double residual = residualAt(ions, run, k);
    const double weight = run.shareAt(k) * ions[run.ion[k]].robustWeight(residual - run.ownChange[k]);
    parts[k] = {weight * residual, weight};
  }
  return parts;
}

WeightedSum sumOf(std::span<const WeightedSum> parts, std::size_t begin, std::size_t end) {
  WeightedSum total;
  for (std::size_t k = begin; k < end; ++k) total = {total.sum + parts[k].sum, total.weight + parts[k].weight};
  return total;
}

/// Calls `visit(begin, end)` for each stretch of measurements whose ions have one key, other than `noIndex`.
template <class Visit>
void forEachStretch(const std::vector<std::uint32_t>& keys, const RunData& run, std::size_t begin, std::size_t last,
                    const Visit& visit) {
  for (std::size_t end = begin; begin < last; begin = end) {
    while (end < last && keys[run.ion[end]] == keys[run.ion[begin]]) ++end;
    if (keys[run.ion[begin]] != noIndex) visit(begin, end);
  }
}

/// Sets the variances and stabilities, and returns each protein's mean.
std::vector<double> judgeProteins(const std::vector<std::vector<ProteinResidual>>& residuals,
                                  std::span<const double> shifts, std::vector<ProteinEstimate>& proteins) {
  struct Sums {
    double count = 0;
    double values = 0;
    double squares = 0;
    double noise = 0;
  };
  std::vector<Sums> sums(proteins.size());
  constexpr std::size_t parts = 8;
  parallelBlocks(sums.size(), sums.size() / parts + 1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t r = 0; r < residuals.size(); ++r) {
      const auto from = [&](std::size_t protein) {
        return std::ranges::lower_bound(residuals[r], protein, {}, &ProteinResidual::protein);
      };
      for (const auto& [protein, mean, weight] : std::span(from(begin), from(end))) {
        Sums& own = sums[protein];
        ++own.count;
        own.values += mean - shifts[r];
        own.squares += stats::square(mean - shifts[r]);
        own.noise += 1 / weight;
      }
    }
  });
  std::vector<double> means;
  std::vector<double> spreads;
  for (const Sums& own : sums) {
    means.push_back(own.values / own.count);
    spreads.push_back(own.count > 1 ? (own.squares - own.values * means.back()) / (own.count - 1) : missing);
  }
  constexpr double lowerQuartileZ = -0.674;
  std::vector<double> unbiased = spreads;
  for (std::size_t p = 0; p < sums.size(); ++p) unbiased[p] /= stats::chanceSpread(lowerQuartileZ, sums[p].count - 1);
  const double steady = std::fmax(leastVariance, stats::quantile(std::move(unbiased), steadyShare));
  for (std::size_t p = 0; p < proteins.size(); ++p) {
    const double spread = isMissing(spreads[p]) ? steady : spreads[p];
    proteins[p].variance =
        std::fmax(spread - sums[p].noise / sums[p].count, leastShareOfSpread * std::max(spread, steady));
    // A protein in few runs looks steady by chance, and has put part of each run's deviation into its own mean.
    const double freedom = sums[p].count - 1;
    proteins[p].stability = freedom > 0 ? freedom / sums[p].count * stabilityOf(spread, steady, freedom) : 0;
  }
  return means;
}

}  // namespace

double stabilityOf(double spread, double steadySpread, double freedom) {
  // The spread that chance gives one steady protein in a hundred, with a margin.
  constexpr double usualZ = 2.33;
  constexpr double margin = 1.2;
  return stats::flatTop(spread / (margin * steadySpread * stats::chanceSpread(usualZ, freedom)));
}

std::vector<ProteinResidual> proteinResiduals(const Fraction& fraction, std::span<const IonEstimate> ions,
                                              const RunData& run) {
  std::vector<ProteinResidual> residuals;
  if (run.model.fit == RunResponse::Fit::Unchanged) return residuals;
  const std::vector<WeightedSum> parts = weighResiduals(ions, run);
  forEachStretch(fraction.protein, run, 0, run.size(), [&](std::size_t begin, std::size_t end) {
    const WeightedSum total = sumOf(parts, begin, end);
    if (total.weight > 0)
      residuals.push_back(
          {fraction.protein[run.ion[begin]], static_cast<float>(total.mean()), static_cast<float>(total.weight)});
  });
  return residuals;
}

double centreOfStable(std::span<const ProteinResidual> residuals, std::span<const ProteinEstimate> proteins,
                      double start) {
  constexpr double votes = 0.2;
  constexpr double mediansToEdge = 4;  // 2.7 SDs.
  std::vector<double> distances;
  distances.reserve(residuals.size());
  for (const ProteinResidual& own : residuals) {
    if (proteins[own.protein].stability > votes) distances.push_back(std::abs(own.mean - start));
  }
  const double edge = distances.empty()
                          ? INFINITY
                          : std::max(std::sqrt(leastVariance), mediansToEdge * stats::medianInPlace(distances));
  WeightedSum centre;
  for (const ProteinResidual& own : residuals)
    centre.add(own.mean, proteins[own.protein].stability * stats::flatTop((own.mean - start) / edge));
  return centre.weight > 0 ? centre.mean() : start;
}

void rescale(double shift, std::vector<ProteinResidual>& residuals, RunData& run) {
  run.model.scale += shift;
  for (double& response : run.response) response += shift;
  for (ProteinResidual& own : residuals) own.mean = static_cast<float>(own.mean - shift);
}

std::vector<ProteinEstimate> anchorRuns(Fraction& fraction, std::vector<std::vector<ProteinResidual>>& residuals) {
  constexpr int steps = 2;  // The rounds of the fit repeat them.
  std::vector<ProteinEstimate> proteins(fraction.proteinCount);
  std::vector<double> shifts(residuals.size());
  for (int step = 0; step < steps; ++step) {
    const std::vector<double> means = judgeProteins(residuals, shifts, proteins);
    parallelFor(residuals.size(), [&](std::size_t r) {
      std::vector<ProteinResidual> centred = residuals[r];
      for (ProteinResidual& own : centred) own.mean = static_cast<float>(own.mean - means[own.protein]);
      shifts[r] = centreOfStable(centred, proteins, shifts[r]);
    });
  }

  parallelFor(residuals.size(), [&](std::size_t r) {
    if (!residuals[r].empty()) rescale(shifts[r], residuals[r], fraction.runs[r]);
  });
  return proteins;
}

void predictOwnChanges(const Fraction& fraction, std::span<const IonEstimate> ions,
                       std::span<const ProteinEstimate> proteins, RunData& run) {
  const std::vector<WeightedSum> parts = weighResiduals(ions, run);
  forEachStretch(fraction.protein, run, 0, run.size(), [&](std::size_t first, std::size_t last) {
    if (fraction.peptide[run.ion[first]] == fraction.peptide[run.ion[last - 1]]) return;
    const WeightedSum all = sumOf(parts, first, last);
    if (all.weight == 0) return;
    // Changes have heavy tails: a protein that is steady in all other runs may still be far off in this one.
    constexpr double priorFreedom = 3;
    const double shown = std::max(0.0, stats::square(all.mean()) - 1 / all.weight);
    const double variance =
        (priorFreedom * proteins[fraction.protein[run.ion[first]]].variance + shown) / (priorFreedom + 1);
    forEachStretch(fraction.peptide, run, first, last, [&](std::size_t begin, std::size_t end) {
      const WeightedSum own = sumOf(parts, begin, end);
      const double change = (all.sum - own.sum) / (all.weight - own.weight + 1 / variance);
      std::fill(run.ownChange.begin() + begin, run.ownChange.begin() + end, static_cast<float>(change));
    });
  });
}

}  // namespace preciquant::response
