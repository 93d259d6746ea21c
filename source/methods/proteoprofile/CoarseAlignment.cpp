#include "CoarseAlignment.h"

#include <array>
#include <optional>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Matching.h"

namespace preciquant::proteoprofile {
namespace {

struct Landmark {
  int charge;
  double mz;
  double rt;
  PeptideIndex peptide;
};

/// The strongest features and the identified ones, by charge and m/z.
std::vector<Landmark> landmarksOf(const FractionJob& job, std::size_t run) {
  constexpr std::size_t strongest = 4000;
  const Measurements& all = job.set.features;
  std::vector<double> strengths;
  for (MeasurementIndex f = job.begin(run); f < job.end(run); ++f) strengths.push_back(job.strength(f));
  const double share = std::min(1.0, static_cast<double>(strongest) / static_cast<double>(strengths.size()));
  const double weakest = stats::quantile(std::move(strengths), 1 - share);
  std::vector<Landmark> landmarks;
  for (MeasurementIndex f = job.begin(run); f < job.end(run); ++f) {
    if (job.strength(f) >= weakest || job.peptides[f] != noIndex)
      landmarks.push_back({all.charge[f], all.mz[f], all.rt[f], job.peptides[f]});
  }
  std::ranges::sort(landmarks, {}, [](const Landmark& l) { return std::tuple(l.charge, l.mz, l.rt); });
  return landmarks;
}

struct Chain {
  std::vector<double> rt;
  std::vector<double> rtShift;
  std::vector<double> ppmShift;
};

Chain longestChain(const std::vector<Landmark>& run, const std::vector<Landmark>& reference, double ppm,
                   double mzOffset) {
  constexpr std::ptrdiff_t mostPartners = 50;  // A mass that is everywhere says nothing.
  std::vector<double> own;
  std::vector<double> other;
  std::vector<double> ppmShifts;
  const auto key = [](const Landmark& l) { return std::pair(l.charge, l.mz); };
  for (const Landmark& landmark : run) {
    const double mz = landmark.mz + mzOffset;
    const auto begin = std::ranges::lower_bound(reference, std::pair(landmark.charge, mz * (1 - ppm * 1e-6)), {}, key);
    const auto end =
        std::ranges::upper_bound(begin, reference.end(), std::pair(landmark.charge, mz * (1 + ppm * 1e-6)), {}, key);
    if (end - begin > mostPartners) continue;
    for (auto partner = begin; partner != end; ++partner) {
      const bool conflict = mzOffset == 0 && landmark.peptide != noIndex && partner->peptide != noIndex &&
                            landmark.peptide != partner->peptide;
      if (conflict) continue;
      own.push_back(landmark.rt);
      other.push_back(partner->rt);
      ppmShifts.push_back(1e6 * (partner->mz / mz - 1));
    }
  }
  Chain chain;
  for (const std::size_t pair : stats::longestRisingChain(own, other)) {
    chain.rt.push_back(own[pair]);
    chain.rtShift.push_back(other[pair] - own[pair]);
    chain.ppmShift.push_back(ppmShifts[pair]);
  }
  return chain;
}

struct CoarseFit {
  stats::Curve rtShift;
  double ppmShift = 0;
  double rtScale = missing;
  double ppmScale = missing;
};

/// A chain must be half as long again as its decoy, with a margin that grows as chance chains do.
bool beatsChance(std::size_t length, std::size_t byChance, std::size_t landmarks) {
  constexpr std::size_t leastLead = 3;
  const auto margin = static_cast<std::size_t>(std::sqrt(landmarks) / 2);
  return 2 * length >= 3 * byChance + 2 * leastLead + margin;
}

std::optional<CoarseFit> fitToReference(const std::vector<Landmark>& run, const std::vector<Landmark>& reference) {
  constexpr double decoyOffset = 11.0055;  // Whole mass units, so that the decoys fall where peptides are as dense.
  constexpr std::array ppmWindows{20.0, 100.0, 500.0};  // From Orbitraps to ion traps.
  constexpr std::size_t pairsPerNode = 7;
  constexpr std::size_t mostNodes = 100;
  constexpr std::size_t leastForScatter = 20;
  for (const double ppm : ppmWindows) {
    Chain chain = longestChain(run, reference, ppm, 0);
    const std::size_t byChance = longestChain(run, reference, ppm, decoyOffset).rt.size();
    if (!beatsChance(chain.rt.size(), byChance, std::min(run.size(), reference.size()))) continue;
    CoarseFit fit{stats::binnedMedians(chain.rt, chain.rtShift, pairsPerNode, mostNodes),
                  stats::median(chain.ppmShift)};
    if (chain.rt.size() < leastForScatter) return fit;
    for (std::size_t k = 0; k < chain.rt.size(); ++k) chain.rtShift[k] -= fit.rtShift(chain.rt[k]);
    fit.rtScale = stats::robustSd(chain.rtShift);
    fit.ppmScale = stats::robustSd(chain.ppmShift);
    return fit;
  }
  return std::nullopt;
}

/// The fullest run is the reference, unless most runs cannot be aligned to it: it may be the odd one out.
std::vector<std::optional<CoarseFit>> fitToBestReference(const FractionJob& job) {
  constexpr std::size_t mostTries = 3;
  std::vector<std::optional<CoarseFit>> best;
  std::size_t mostAligned = 0;
  for (std::size_t reference = 0;
       reference < std::min(mostTries, job.runs.size()) && 2 * mostAligned <= job.runs.size(); ++reference) {
    const std::vector<Landmark> landmarks = landmarksOf(job, reference);
    std::vector<std::optional<CoarseFit>> fits(job.runs.size());
    parallelFor(fits.size(), [&](std::size_t run) {
      fits[run] = run == reference ? CoarseFit{} : fitToReference(landmarksOf(job, run), landmarks);
    });
    const std::size_t aligned = std::ranges::count_if(fits, [](const auto& fit) { return fit.has_value(); });
    if (aligned <= mostAligned) continue;
    mostAligned = aligned;
    best = std::move(fits);
  }
  return best;
}

}  // namespace

std::vector<RunCalibration> alignCoarsely(const FractionJob& job, LinkModel& model) {
  constexpr std::size_t timeNodes = 513;
  constexpr std::size_t ppmNodesInTime = 65;
  constexpr std::size_t ppmNodesInMz = 17;
  const std::vector<std::optional<CoarseFit>> fits = fitToBestReference(job);
  std::vector<RunCalibration> calibrations(fits.size());
  std::vector<double> rtScales;
  std::vector<double> ppmScales;
  std::vector<std::string> unaligned;
  for (std::size_t run = 0; run < fits.size(); ++run) {
    if (!fits[run]) unaligned.push_back(job.set.columns[job.runs[run]].path);
    const CoarseFit fit = fits[run].value_or(CoarseFit{});
    RunCalibration& calibration = calibrations[run];
    calibration.rtShift = flatShift(job, run, timeNodes);
    calibration.rtShift += fit.rtShift;
    keepElutionOrder(calibration.rtShift);
    calibration.ppmShiftByRt = flatShift(job, run, ppmNodesInTime);
    calibration.ppmShiftByRt += stats::Curve{{0}, {fit.ppmShift}};
    const auto [low, high] =
        std::ranges::minmax(std::span(job.set.features.mz).subspan(job.begin(run), job.end(run) - job.begin(run)));
    calibration.ppmShiftByMz = stats::Curve::flat(low, high + 1, ppmNodesInMz);
    rtScales.push_back(fit.rtScale);
    ppmScales.push_back(fit.ppmScale);
  }
  if (!unaligned.empty()) {
    job.result.summary.warn(
        "These maps share too few features with the others to be aligned, and keep their own times: " +
        listed(unaligned) + ".");
  }
  // A chain leaves out the pairs that swap places, so it understates the scatter in time.
  if (stats::countKnown(rtScales) > 0) {
    constexpr double leastSeconds = 2;
    constexpr double leastPpm = 0.5;
    model.rt = Scatter::constant(std::max(leastSeconds, 2 * stats::median(rtScales)));
    model.ppm = Scatter::constant(std::max(leastPpm, stats::median(ppmScales)));
  }
  return calibrations;
}

}  // namespace preciquant::proteoprofile
