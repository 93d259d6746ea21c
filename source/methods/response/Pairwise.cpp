/// The published correction: steps 3 and 4 of the paper's "Abundance alignment".

#include "Fraction.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::response {
namespace {

struct TimedRatio {
  double rt;
  stats::WeightedValue ratio;
};

struct Window {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// The window around each ratio. One that holds too few takes in the nearest ratios outside it.
std::vector<Window> slidingWindows(const std::vector<TimedRatio>& ratios, const CorrectionOptions& options) {
  const std::size_t least = std::min<std::size_t>(options.leastPerWindow, ratios.size());
  std::vector<Window> windows;
  Window timed;
  std::size_t nearest = 0;
  for (const TimedRatio& centre : ratios) {
    while (ratios[timed.begin].rt < centre.rt - options.window) ++timed.begin;
    while (timed.end < ratios.size() && ratios[timed.end].rt <= centre.rt + options.window) ++timed.end;
    while (nearest + least < ratios.size() && ratios[nearest + least].rt - centre.rt < centre.rt - ratios[nearest].rt) {
      ++nearest;
    }
    windows.push_back({std::min(timed.begin, nearest), std::max(timed.end, nearest + least)});
  }
  return windows;
}

stats::Curve smoothedSlidingMedian(std::vector<TimedRatio> ratios, const CorrectionOptions& options) {
  std::ranges::sort(ratios, {}, [](const TimedRatio& r) { return std::tuple(r.rt, r.ratio.value, r.ratio.weight); });
  const std::vector<Window> windows = slidingWindows(ratios, options);

  std::vector<stats::WeightedValue> sorted;
  std::vector<double> cumulativeMedians{0};
  Window held;
  for (const Window& window : windows) {
    const auto placeOf = [&](std::size_t i) { return std::lower_bound(sorted.begin(), sorted.end(), ratios[i].ratio); };
    for (; held.end < window.end; ++held.end) sorted.insert(placeOf(held.end), ratios[held.end].ratio);
    for (; held.begin < window.begin; ++held.begin) sorted.erase(placeOf(held.begin));
    cumulativeMedians.push_back(cumulativeMedians.back() + stats::weightedMedianOfSorted(sorted));
  }

  stats::Curve curve;
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    if (!curve.empty() && ratios[i].rt == curve.x.back()) continue;
    const auto [begin, end] = windows[i];
    curve.add(ratios[i].rt, (cumulativeMedians[end] - cumulativeMedians[begin]) / static_cast<double>(end - begin));
  }
  return curve;
}

RunData& chooseReference(Fraction& fraction, const CorrectionOptions& options) {
  const auto nameOfRun = [&](const RunData& run) -> const std::string& {
    return fraction.table->columns[run.column].run;
  };
  RunData* named = nullptr;
  for (RunData& run : fraction.runs) {
    if (std::ranges::find(options.referenceRuns, nameOfRun(run), runStem) == options.referenceRuns.end()) continue;
    requireOption(named == nullptr, "reference_run", "names two runs of one fraction.");
    named = &run;
  }
  if (named != nullptr) return *named;
  // The name breaks ties, so that the order of the runs does not matter.
  return *std::ranges::min_element(fraction.runs, {}, [&](const RunData& run) {
    return std::pair(-std::ssize(run.ion), std::string_view(nameOfRun(run)));
  });
}

void alignToReference(const Fraction& fraction, const std::vector<double>& reference, const CorrectionOptions& options,
                      RunData& run) {
  const std::vector<double>& rt = fraction.table->measurements.rt;
  std::vector<TimedRatio> timed;
  std::vector<double> all;
  for (std::size_t k = 0; k < run.size(); ++k) {
    const double other = reference[run.ion[k]];
    if (fraction.informative[run.ion[k]] == 0 || isMissing(other)) continue;
    all.push_back(run.log2[k] - other);
    const double rootOfAbundance = std::exp2((run.log2[k] + other) / 4);
    if (!isMissing(rt[run.measurement[k]])) timed.push_back({rt[run.measurement[k]], {all.back(), rootOfAbundance}});
  }
  RunResponse& model = run.model;
  model.sharedIons = all.size();
  model.fit = affordableFit(all.size(), options);
  if (model.fit == RunResponse::Fit::Unchanged) return;
  if (affordableFit(timed.size(), options) != RunResponse::Fit::Full) model.fit = RunResponse::Fit::ScaledOnly;

  model.scale = stats::median(std::move(all));
  stats::Curve& curve = model.curves[Axis::RetentionTime];
  if (model.fit == RunResponse::Fit::Full) curve = smoothedSlidingMedian(std::move(timed), options);
  for (double& value : curve.y) value -= model.scale;
  for (std::size_t k = 0; k < run.size(); ++k) run.response[k] = model.scale + curve(rt[run.measurement[k]]);
}

}  // namespace

void correctPairwise(Fraction& fraction, const CorrectionOptions& options, Summary& summary) {
  RunData& reference = chooseReference(fraction, options);
  reference.model.isReference = true;
  summary.result("reference run", fraction.table->columns[reference.column].run);
  std::vector<double> levels(fraction.ions.size(), missing);
  for (std::size_t k = 0; k < reference.size(); ++k) levels[reference.ion[k]] = reference.log2[k];
  parallelFor(fraction.runs.size(), [&](std::size_t r) {
    if (!fraction.runs[r].model.isReference) alignToReference(fraction, levels, options, fraction.runs[r]);
  });
}

}  // namespace preciquant::response
