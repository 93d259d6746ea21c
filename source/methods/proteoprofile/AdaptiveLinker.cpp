/// Linking teaches the alignment and the scatter, and those improve the linking. Two such rounds on a sample of the
/// features come before the pass over all of them.

#include "CoarseAlignment.h"
#include "LinkPass.h"
#include "Transfers.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/StagewiseSmoother.h"

namespace preciquant::proteoprofile {
namespace {

/// How far the linked features of one run lie from the other members of their groups.
struct RunResiduals {
  std::vector<double> ownRt;
  std::vector<double> ownMz;
  std::vector<double> commonRt;
  std::vector<double> level;
  std::vector<double> rtOff;
  std::vector<double> ppmOff;
  std::vector<double> levelOff;
  std::vector<double> toScale;  ///< From a deviation from the group's mean to one of the feature's own size.
};

std::vector<RunResiduals> collectResiduals(const FractionJob& job, const std::vector<RunCalibration>& calibrations,
                                           const LinkModel& model, const Progress& progress) {
  constexpr std::size_t sampledPerRun = 6000;
  const std::size_t typicalSize = job.end(job.runs.size() / 2) - job.begin(job.runs.size() / 2);
  std::vector<RunResiduals> residuals(job.runs.size());

  const auto collect = [&](const LinkedBlock& block) {
    for (std::size_t p = 0; p < block.points.size(); ++p) {
      const Point& point = block.points[p];
      const Group& group = block.linker.groups()[block.linker.groupOfPoint()[p]];
      if (group.size() < 2) continue;
      RunResiduals& run = residuals[point.run];
      run.ownRt.push_back(job.set.features.rt[point.feature]);
      run.ownMz.push_back(job.set.features.mz[point.feature]);
      run.commonRt.push_back(group.rt.mean());
      run.level.push_back(point.level);
      run.rtOff.push_back(group.rt.mean() - point.rt);
      run.ppmOff.push_back(group.ppm.mean() - point.ppm);
      run.levelOff.push_back(group.level.mean() - point.level);
      run.toScale.push_back(std::sqrt(group.size() / (group.size() - 1)));
    }
  };
  constexpr std::size_t manyRuns = 200;
  const std::size_t budget = job.runs.size() > manyRuns ? sampledPerRun / 3 : sampledPerRun;
  linkBlocks(job, calibrations, model, std::max<std::size_t>(1, typicalSize / budget), collect, progress);

  return residuals;
}

struct SmoothAxis {
  const std::vector<double>& x;
  stats::Curve& curve;
  std::vector<double> widths;  ///< As shares of the curve's range.
};

/// Moves what is smooth in `offsets` into the curves.
void absorb(std::vector<double>& offsets, double leastScale, const std::vector<SmoothAxis>& axes) {
  for (int round = 0; round < 2; ++round) {
    const double centre = stats::median(offsets);
    const double scale = std::max(leastScale, stats::robustSd(offsets));
    std::vector<double> weights;
    for (const double offset : offsets)
      weights.push_back(stats::studentWeight(stats::square((offset - centre) / scale)));
    stats::StagewiseSmoother smoother(offsets, std::move(weights));
    axes.front().curve += stats::Curve{{0}, {smoother.removeMean()}};
    for (const SmoothAxis& axis : axes) {
      const stats::Positions positions(axis.x);
      for (const double width : axis.widths) {
        if (const auto term = smoother.tryTerm(positions, width * (axis.curve.x.back() - axis.curve.x.front())))
          axis.curve += term->curve;
      }
    }
    offsets = smoother.residuals();
  }
}

constexpr double leastRtScale = 0.5;
constexpr double leastPpmScale = 0.2;

void recalibrate(RunResiduals& run, RunCalibration& calibration) {
  constexpr std::size_t leastLinks = 10;
  if (run.rtOff.size() < leastLinks) return;
  // The kernels' widths are shares of the axis, from broad to fine.
  absorb(run.rtOff, leastRtScale, {{run.ownRt, calibration.rtShift, {1.0 / 8, 1.0 / 32, 1.0 / 100, 1.0 / 300}}});
  keepElutionOrder(calibration.rtShift);
  absorb(
      run.ppmOff, leastPpmScale,
      {{run.ownRt, calibration.ppmShiftByRt, {1.0 / 6, 1.0 / 30}}, {run.ownMz, calibration.ppmShiftByMz, {1.0 / 8}}});
  if (const double shift = stats::median(run.levelOff); !isMissing(shift)) {
    calibration.levelShift += shift;
    for (double& offset : run.levelOff) offset -= shift;
  }
}

void learnScatter(const std::vector<RunResiduals>& residuals, LinkModel& model) {
  constexpr std::size_t mostResiduals = 60000;
  std::size_t total = 0;
  for (const RunResiduals& run : residuals) total += run.rtOff.size();
  const std::size_t step = total / mostResiduals + 1;
  RunResiduals all;
  for (std::size_t r = 0; r < residuals.size(); ++r) {
    const RunResiduals& run = residuals[r];
    for (std::size_t k = r % step; k < run.rtOff.size(); k += step) {
      all.commonRt.push_back(run.commonRt[k]);
      all.level.push_back(run.level[k]);
      all.rtOff.push_back(run.rtOff[k] * run.toScale[k]);
      all.ppmOff.push_back(run.ppmOff[k] * run.toScale[k]);
      all.levelOff.push_back(run.levelOff[k] * run.toScale[k]);
    }
  }
  const std::array<std::function<void()>, 3> fits{
      [&] { model.rt = Scatter::fit(all.commonRt, all.rtOff, leastRtScale, model.rt); },
      [&] { model.ppm = Scatter::fit(all.level, all.ppmOff, leastPpmScale, model.ppm); },
      [&] { model.levelScale = std::fmax(0.2, stats::robustSd(all.levelOff)); }};
  parallelFor(fits.size(), [&](std::size_t fit) { fits[fit](); });
}

void linkAll(const FractionJob& job, const std::vector<RunCalibration>& calibrations, const LinkModel& model,
             const Progress& progress) {
  Clustering& result = job.result;
  std::vector<LinkEvidence> evidence(job.set.features.size());
  std::vector<IdentifiedGroup> identified;
  std::vector<IonIndex> clusterOfGroup;
  const auto collect = [&](const LinkedBlock& block) {
    clusterOfGroup.clear();
    std::vector<Group> identifiedPart(block.linker.groups().size());
    for (std::size_t p = 0; p < block.points.size(); ++p) {
      if (block.points[p].peptide != noIndex)
        identifiedPart[block.linker.groupOfPoint()[p]].add(model.single(block.points[p]));
    }
    for (const Group& group : block.linker.groups()) {
      clusterOfGroup.push_back(toIndex(result.clusters.size()));
      if (group.size() == 0) continue;
      if (group.peptide != noIndex)
        identified.push_back(
            {group, clusterOfGroup.back(), block.charge, block.logDensity, identifiedPart[clusterOfGroup.size() - 1]});
      result.clusters.push_back({0, group.peptide});
    }
    for (std::size_t p = 0; p < block.points.size(); ++p) {
      result.clusterOfFeature[block.points[p].feature] = clusterOfGroup[block.linker.groupOfPoint()[p]];
      evidence[block.points[p].feature] = block.linker.evidence()[p];
    }
  };
  linkBlocks(job, calibrations, model, 1, collect, progress);
  testTransfers(job, calibrations, model, identified, evidence);
}

}  // namespace

void linkAdaptively(const FractionJob& job) {
  constexpr std::size_t learningRounds = 2;
  LinkModel model;
  model.runCount = static_cast<double>(job.runs.size());
  model.rtLimit = job.options.rtTolerance;
  model.ppmLimit = job.options.mzTolerance;
  std::vector<RunCalibration> calibrations = alignCoarsely(job, model);
  const stats::Curve& times = calibrations.front().rtShift;
  model.rtSpan = std::max(600.0, times.x.back() - times.x.front());

  for (std::size_t round = 0; round < learningRounds; ++round) {
    std::vector<RunResiduals> residuals =
        collectResiduals(job, calibrations, model, partOf(job.progress, round, 2 * learningRounds));
    parallelFor(residuals.size(), [&](std::size_t run) { recalibrate(residuals[run], calibrations[run]); });
    learnScatter(residuals, model);
  }
  linkAll(job, calibrations, model, partOf(job.progress, 1, 2));

  for (std::size_t run = 0; run < job.runs.size(); ++run)
    job.result.alignments[job.runs[run]] = {calibrations[run].rtShift, [own = calibrations[run]](double rt, double mz) {
                                              return own.ppmShiftByRt(rt) + own.ppmShiftByMz(mz);
                                            }};
  if (job.runs.size() < 2) return;
  job.result.summary.result(
      "scatter after alignment, with " + job.set.columns[job.runs.front()].run,
      formatNumber(model.rt.typicalScale(), 2) + " s, " + formatNumber(model.ppm.typicalScale(), 2) + " ppm");
}

}  // namespace preciquant::proteoprofile
