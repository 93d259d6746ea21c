#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "Extraction.h"
#include "RunModel.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Matching.h"

namespace preciquant::extraction {
namespace {

constexpr std::size_t targetsPerTask = 64;
constexpr double goodQuality = 2;
constexpr double leastQuality = -3;

struct Pick {
  std::uint32_t target;
  ElutionPeak peak;
  double score;
  bool isIdentified;
  double doubt = 0;  ///< The chance that another of its peaks is the ion.
  double qValue = missing;

  /// Ranks transfers by their odds of being wrong: either not the ion at all, or not the right one of its peaks.
  [[nodiscard]] double risk() const { return riskAt(score) + doubt / (1 - doubt); }
  static double riskAt(double itsScore) { return 0.01 * std::exp(-0.5 * itsScore); }
};

template <class Find>
std::vector<Pick> pickEach(std::size_t count, const Find& find) {
  std::vector<std::optional<Pick>> found(count);
  parallelBlocks(count, targetsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) found[k] = find(toIndex(k));
  });
  std::vector<Pick> picks;
  for (const std::optional<Pick>& pick : found) {
    if (pick) picks.push_back(*pick);
  }
  return picks;
}

/// One fraction's targets in one run.
class Extractor {
 public:
  Extractor(const RunPeaks& run, std::span<const Target> targets, std::span<std::vector<double>> times,
            const ExtractionOptions& options)
      : run_(run), targets_(targets), times_(times), options_(options), ppm_(options.ppm) {
    for (const Target& target : targets) envelopes_.push_back(Envelope::of(target));
    model_.ppmScale = options.ppm / 3;
  }

  [[nodiscard]] const RunModel& model() const { return model_; }

  void calibrate(const std::string& name, Summary& summary) {
    constexpr std::size_t enoughAnchors = 30;
    std::vector<Anchor> anchors = identifiedAnchors();
    const auto identified = std::ranges::count_if(times_, [](const std::vector<double>& own) { return !own.empty(); });
    if (identified >= 10 && 3 * std::ssize(anchors) < identified) {
      summary.flag(name, "foreign_identifications",
                   "has a clear peak under only " + std::to_string(anchors.size()) + " of its " +
                       std::to_string(identified) +
                       " identified ions. Are they another run's, or is -mz_tolerance too narrow? It is treated as "
                       "having none.");
      for (std::vector<double>& own : times_) own.clear();
      anchors.clear();
    }
    adopt(anchors);
    anchors = identifiedAnchors();
    adopt(anchors);
    if (model_.timeAnchors < enoughAnchors) {
      for (const Anchor& anchor : chainedAnchors()) anchors.push_back(anchor);
      adopt(anchors);
    }
    if (model_.timeAnchors < 3)
      summary.flag(name, "not_aligned",
                   "shares too few ions with the others to be aligned. Ions are looked for within some minutes of the "
                   "others' times.");
  }

  /// Transfers show best how far transfers scatter.
  void refine() {
    constexpr std::size_t mostSampled = 5000;
    std::vector<Anchor> anchors;
    const std::size_t stride = targets_.size() / mostSampled + 1;
    for (const auto& [voltage, index] : run_) {
      for (const Pick& pick : pickEach(targets_.size() / stride, [&, &own = index](std::uint32_t k) {
             return pickFor(own, toIndex(k * stride), 0);
           })) {
        if (pick.peak.quality > goodQuality && pick.doubt < 0.1 && pick.score > -2) anchors.push_back(anchorOf(pick));
      }
    }
    if (anchors.size() > model_.timeAnchors) adopt(anchors);
  }

  std::vector<Pick> extract(const PeakIndex& index, Summary& summary) const {
    constexpr std::size_t enoughDecoys = 5000;
    std::vector<Pick> picks = pickEach(targets_.size(), [&](std::uint32_t t) { return pickFor(index, t, 0); });
    std::vector<std::uint32_t> tested = indices(targets_.size());
    for (const Pick& pick : picks) {
      if (pick.isIdentified) tested[pick.target] = noIndex;
    }
    std::erase(tested, noIndex);
    summary.dropped("peaks that another peptide has a better claim to", settleClaims(picks));

    // Whole mass units, so that decoys fall where peptides are as dense, and too many for an isotope.
    const std::size_t copies = std::clamp<std::size_t>(enoughDecoys / (tested.size() + 1), 1, 20);
    std::vector<Pick> decoys = pickEach(tested.size() * copies, [&](std::uint32_t k) {
      const auto step = static_cast<double>((k % copies + k / copies) % 20);
      return pickFor(index, tested[k / copies], 1.0005 * (step < 10 ? -5 - step : step - 3));
    });
    assignQValues(picks, decoys, static_cast<double>(copies), static_cast<double>(tested.size()));

    summary.dropped("peaks above the q-value limit",
                    std::erase_if(picks, [&](const Pick& pick) { return pick.qValue > options_.maxQValue; }));
    return picks;
  }

 private:
  void adopt(std::span<const Anchor> anchors) {
    model_.fit(anchors);

    if (anchors.size() >= 3)
      ppm_ = std::min(options_.ppm, std::max(6.0, 3.5 * std::hypot(model_.ppmScale, model_.centroidScale)));
  }

  /// An ion that only this run identified has its time from this run.
  [[nodiscard]] Anchor anchorOf(const Pick& pick) const {
    const Target& target = targets_[pick.target];
    return {pick.isIdentified && target.runs < 2 ? missing : target.rt, target.mz, pick.peak};
  }

  [[nodiscard]] std::vector<ElutionPeak> peaksIn(const PeakIndex& index, const Envelope& envelope, double from,
                                                 double to) const {
    return findElutionPeaks(index, envelope,
                            {from, to, model_.ppmAt((from + to) / 2, envelope.mz), ppm_, model_.width});
  }

  /// Another ion may cover the top isotope, so a poor pick is tried again from the second.
  template <class Find>
  static std::optional<Pick> byEitherIsotope(const Envelope& envelope, const Find& find) {
    std::optional<Pick> first = find(envelope);
    if (first && first->score > goodQuality) return first;
    std::optional<Pick> second = find(envelope.ledBySecond());
    if (second) second->score -= 1;
    return second && (!first || second->score > first->score) ? second : first;
  }

  /// The strongest of the peaks that hold one of the run's own spectra.
  [[nodiscard]] std::optional<Pick> identifiedPeak(const PeakIndex& index, std::uint32_t t) const {
    if (times_[t].empty()) return std::nullopt;
    const auto span = std::ranges::minmax(times_[t]);
    return byEitherIsotope(envelopes_[t], [&](const Envelope& envelope) {
      std::optional<Pick> best;
      for (const ElutionPeak& peak :
           peaksIn(index, envelope, span.min - 12 * model_.width, span.max + 6 * model_.width)) {
        const double score = peak.quality + model_.massOdds(peak, targets_[t].mz);
        const auto isWithin = [&](double time) {
          return time > peak.from - model_.width / 2 && time < peak.to + model_.width / 2;
        };
        if (score > leastQuality - 4 && std::ranges::any_of(times_[t], isWithin) &&
            (!best || peak.area > best->peak.area))
          best = Pick{t, peak, score, true};
      }
      return best;
    });
  }

  /// The less the time tells peaks apart, the more their size does: a strong peak has ripples on its tail.
  [[nodiscard]] std::optional<Pick> likeliestPeak(const PeakIndex& index, std::uint32_t t,
                                                  const Envelope& envelope) const {
    const double expected = targets_[t].rt + model_.rtShift(targets_[t].rt);
    const double reach =
        std::min(6 * model_.rtScale + model_.width, options_.seconds > 0 ? options_.seconds : INFINITY);
    const double bySize = std::min(1.5, model_.rtScale / model_.width);
    std::optional<Pick> best;
    double highest = 0;
    double total = 0;
    for (const ElutionPeak& peak : peaksIn(index, envelope, expected - reach, expected + reach)) {
      if (peak.quality < leastQuality) continue;
      const double score = peak.quality + model_.massOdds(peak, envelope.mz) + model_.timeOdds(peak, expected);
      const double weight = std::exp(score) * std::pow(peak.area, bySize);
      total += weight;
      if (weight > highest) std::tie(highest, best) = std::pair(weight, Pick{t, peak, score, false});
    }
    if (!best) return best;
    best->doubt = 1 - highest / total;
    best->score -= 4 * best->doubt;
    return best;
  }

  /// A `massShift` makes a decoy.
  [[nodiscard]] std::optional<Pick> pickFor(const PeakIndex& index, std::uint32_t t, double massShift) const {
    if (auto own = massShift == 0 ? identifiedPeak(index, t) : std::nullopt) return own;
    Envelope envelope = envelopes_[t];
    envelope.mz += massShift / envelope.charge;
    return byEitherIsotope(envelope, [&](const Envelope& led) { return likeliestPeak(index, t, led); });
  }

  [[nodiscard]] std::vector<Anchor> identifiedAnchors() const {
    std::vector<Anchor> anchors;
    for (const auto& [voltage, index] : run_) {
      for (const Pick& pick :
           pickEach(targets_.size(), [&, &own = index](std::uint32_t t) { return identifiedPeak(own, t); })) {
        if (pick.peak.quality > 0) anchors.push_back(anchorOf(pick));
      }
    }
    return anchors;
  }

  /// Without identifications: each ion's strongest good peak at any time. The true ones rise with the targets' times.
  [[nodiscard]] std::vector<Anchor> chainOf(double massShift) const {
    constexpr std::size_t mostSampled = 2000;
    const std::size_t stride = targets_.size() / mostSampled + 1;
    const std::vector<Pick> picks = pickEach(targets_.size() / stride, [&](std::uint32_t k) {
      std::optional<Pick> best;
      Envelope envelope = envelopes_[k * stride];
      envelope.mz += massShift / envelope.charge;
      for (const auto& [voltage, index] : run_) {
        for (const ElutionPeak& peak : times_[k * stride].empty()
                                           ? peaksIn(index, envelope, index.times().front(), index.times().back())
                                           : std::vector<ElutionPeak>()) {
          if (peak.quality + model_.massOdds(peak, envelope.mz) > goodQuality && (!best || peak.area > best->peak.area))
            best = Pick{toIndex(k * stride), peak, 0, false};
        }
      }
      return best;
    });
    std::vector<double> expected;
    std::vector<double> found;
    for (const Pick& pick : picks) {
      expected.push_back(targets_[pick.target].rt);
      found.push_back(pick.peak.rt);
    }
    std::vector<Anchor> chain;
    for (const std::size_t k : stats::longestRisingChain(expected, found)) chain.push_back(anchorOf(picks[k]));
    return chain;
  }

  [[nodiscard]] std::vector<Anchor> chainedAnchors() const {
    std::vector<Anchor> chain = chainOf(0);
    if (chain.size() < 3 || 2 * chain.size() < 3 * chainOf(11.0055).size() + 4) chain.clear();
    return chain;
  }

  /// Of two peptides with the same peak, an identified one keeps it, and else the one with the better score. Returns
  /// how many lost theirs.
  std::size_t settleClaims(std::vector<Pick>& picks) const {
    const auto topMz = [&](const Pick& pick) {
      return envelopes_[pick.target].mzOf(envelopes_[pick.target].top) * (1 + 1e-6 * pick.peak.ppm);
    };
    const auto rank = [](const Pick& pick) { return std::tuple(pick.isIdentified, pick.score, pick.target); };
    std::ranges::stable_sort(picks, {}, topMz);
    std::vector<bool> hasLost(targets_.size());
    for (std::size_t a = 0; a < picks.size(); ++a) {
      for (std::size_t b = a + 1; b < picks.size() && topMz(picks[b]) < topMz(picks[a]) * (1 + 1e-6 * model_.ppmScale);
           ++b) {
        if (std::abs(picks[a].peak.rt - picks[b].peak.rt) < 0.25 * picks[a].peak.width)
          hasLost[picks[rank(picks[a]) < rank(picks[b]) ? a : b].target] = true;
      }
    }
    return std::erase_if(picks, [&](const Pick& pick) { return hasLost[pick.target]; });
  }

  /// Decoys count the peaks of unrelated ions, which only an absent target can have. Doubts count wrong choices among
  /// the peaks of one that is present.
  static void assignQValues(std::vector<Pick>& picks, std::vector<Pick>& decoys, double copies, double tested) {
    std::ranges::stable_sort(picks, {}, &Pick::risk);
    std::ranges::sort(decoys, {}, &Pick::risk);
    const auto decoysWithin = [&](double risk) {
      return static_cast<double>(std::ranges::upper_bound(decoys, risk, {}, &Pick::risk) - decoys.begin()) / copies;
    };
    const double low = Pick::riskAt(-2);
    const auto clear = static_cast<double>(
        std::ranges::count_if(picks, [&](const Pick& pick) { return !pick.isIdentified && pick.risk() < low; }));
    const double absentShare = std::clamp(1 - (clear - decoysWithin(low)) / (tested + 1), 0.2, 1.0);
    double count = 0;
    double doubts = 0;
    for (Pick& pick : picks) {
      if (pick.isIdentified) continue;
      doubts += pick.doubt;
      pick.qValue = (absentShare * decoysWithin(pick.risk()) + doubts) / ++count;
    }
    double least = 1;
    for (std::size_t k = picks.size(); k-- > 0;) {
      if (!picks[k].isIdentified) picks[k].qValue = least = std::min(least, picks[k].qValue);
    }
  }

  const RunPeaks& run_;
  std::span<const Target> targets_;
  std::span<std::vector<double>> times_;
  const ExtractionOptions& options_;
  std::vector<Envelope> envelopes_;
  RunModel model_;
  double ppm_;
};

}  // namespace

void ExtractionOptions::validate() const {
  requireOption(ppm > 0 && ppm <= 500, "mz_tolerance", "must be above 0, and at most 500.");
  requireOption(seconds >= 0, "rt_tolerance", "must not be negative.");
  requireOption(maxQValue >= 0 && maxQValue <= 1, "max_transfer_q_value", "must be between 0 and 1.");
}

RunExtraction extractRun(const std::string& name, const RunPeaks& run, int fraction, std::span<const Target> targets,
                         std::vector<std::vector<double>> timesOfTarget, const ExtractionOptions& options) {
  options.validate();
  const std::size_t first = std::ranges::lower_bound(targets, fraction, {}, &Target::fraction) - targets.begin();
  const auto own = targets.subspan(first, std::ranges::count(targets, fraction, &Target::fraction));
  RunExtraction result;
  Extractor extractor(run, own, std::span(timesOfTarget).subspan(first, own.size()), options);
  extractor.calibrate(name, result.summary);
  extractor.refine();
  std::vector<bool> isFound(targets.size());
  for (const auto& [voltage, index] : run) {
    for (const Pick& pick : extractor.extract(index, result.summary)) {
      const ElutionPeak& peak = pick.peak;
      isFound[first + pick.target] = true;
      result.peaks.push_back({toIndex(first + pick.target), voltage, peak.area, peak.rt, peak.from, peak.to,
                              own[pick.target].mz * (1 + 1e-6 * peak.ppm), pick.qValue});
      result.summary.read(pick.isIdentified ? "peaks with an identification in their run"
                                            : "peaks found by another run's identification",
                          1);
    }
  }
  for (std::size_t t = 0; t < targets.size(); ++t)
    result.summary.dropped("identified ions with no peak in their own run",
                           !isFound[t] && !timesOfTarget[t].empty() ? 1 : 0);
  const RunModel& model = extractor.model();
  result.rtShift = model.rtShift;
  std::tie(result.rtScatter, result.ppmShift, result.ppmScatter) =
      std::tuple(model.rtScale, stats::median(model.ppmByRt.y), model.ppmScale);
  return result;
}

}  // namespace preciquant::extraction
