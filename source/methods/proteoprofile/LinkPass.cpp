#include "LinkPass.h"

#include <deque>
#include <map>
#include <memory>

#include "preciquant/core/base/Parallel.h"

namespace preciquant::proteoprofile {
namespace {

/// Eight bytes a feature, since a study can have tens of millions.
struct SortKey {
  float mz;
  MeasurementIndex feature;
};

using KeyRange = std::span<const SortKey>;

class BlockSource {
 public:
  BlockSource(const FractionJob& job, const std::vector<RunCalibration>& calibrations, const LinkModel& model)
      : job_(job), calibrations_(calibrations), model_(model), runOfColumn_(job.set.columns.size()) {
    for (std::uint32_t run = 0; run < job.runs.size(); ++run) runOfColumn_[job.runs[run]] = run;
  }

  [[nodiscard]] Point pointOf(MeasurementIndex feature) const {
    const std::uint32_t run = runOfColumn_[job_.set.features.column[feature]];
    return calibrated(job_, calibrations_[run], run, feature);
  }

  /// The features of each charge, by calibrated m/z.
  [[nodiscard]] std::vector<std::pair<int, std::vector<SortKey>>> sortedKeys(std::size_t stride) const {
    const Measurements& all = job_.set.features;
    std::map<int, std::vector<SortKey>> byCharge;
    for (std::size_t run = 0; run < job_.runs.size(); ++run) {
      for (MeasurementIndex f = job_.begin(run); f < job_.end(run); ++f) {
        if (stride == 1 || std::fmod(std::floor(all.mz[f] / 2), static_cast<double>(stride)) == 0)
          byCharge[all.charge[f]].push_back({0, f});
      }
    }
    std::vector<std::pair<int, std::vector<SortKey>>> lists(std::make_move_iterator(byCharge.begin()),
                                                            std::make_move_iterator(byCharge.end()));
    parallelFor(lists.size(), [&](std::size_t list) {
      for (SortKey& key : lists[list].second) key.mz = static_cast<float>(std::exp(pointOf(key.feature).ppm / 1e6));
      std::ranges::sort(lists[list].second, {}, &SortKey::mz);
    });
    return lists;
  }

  /// Cuts where no link can cross. A stretch that is still too large is cut at its widest gap.
  [[nodiscard]] std::vector<KeyRange> cut(KeyRange keys) const {
    const double reach = 1 + model_.ppmReach() * 1e-6;
    std::vector<KeyRange> blocks;
    for (std::size_t begin = 0, end = 1; end <= keys.size(); ++end) {
      if (end < keys.size() && keys[end].mz <= keys[end - 1].mz * reach) continue;
      halve(keys.subspan(begin, end - begin), blocks);
      begin = end;
    }
    return blocks;
  }

  /// How many ions a run has per second and ppm around the block. Peptides crowd at some masses, so it is counted
  /// there.
  [[nodiscard]] double logDensity(KeyRange keys, KeyRange block) const {
    constexpr double leastMarginPpm = 50;
    const double margin = std::max(leastMarginPpm, 3 * model_.ppmReach()) * 1e-6;
    const double low = block.front().mz * (1 - margin);
    const double high = block.back().mz * (1 + margin);
    const auto count =
        std::ranges::upper_bound(keys, high, {}, &SortKey::mz) - std::ranges::lower_bound(keys, low, {}, &SortKey::mz);
    const double ions = std::max(1.0, static_cast<double>(count) / model_.runCount);
    return std::log(ions / (1e6 * (high - low) / high * model_.rtSpan));
  }

  [[nodiscard]] std::vector<Point> pointsOf(KeyRange block) const {
    std::vector<Point> points;
    points.reserve(block.size());
    for (const SortKey& key : block) points.push_back(pointOf(key.feature));
    std::ranges::sort(points, {}, [](const Point& p) { return std::tuple(p.run, p.rt, p.ppm, p.feature); });
    return points;
  }

 private:
  void halve(KeyRange keys, std::vector<KeyRange>& blocks) const {
    std::size_t widest = 0;
    constexpr std::size_t featuresPerBlock = 4000;  // So that a block stays in the cache.
    constexpr std::size_t ionsPerBlock = 12;
    if (keys.size() > std::max<std::size_t>(featuresPerBlock, ionsPerBlock * job_.runs.size())) {
      float widestGap = 0;
      for (std::size_t k = keys.size() / 8; k < keys.size() - keys.size() / 8; ++k) {
        if (keys[k].mz - keys[k - 1].mz <= widestGap) continue;
        widestGap = keys[k].mz - keys[k - 1].mz;
        widest = k;
      }
    }
    if (widest == 0) return blocks.push_back(keys);
    halve(keys.first(widest), blocks);
    halve(keys.subspan(widest), blocks);
  }

  const FractionJob& job_;
  const std::vector<RunCalibration>& calibrations_;
  const LinkModel& model_;
  std::vector<std::uint32_t> runOfColumn_;
};

struct FinishedBlock {
  FinishedBlock(std::vector<Point> itsPoints, const LinkModel& model, double itsLogDensity)
      : points(std::move(itsPoints)), logDensity(itsLogDensity), linker(points, model, logDensity) {}

  std::vector<Point> points;
  double logDensity;
  BlockLinker linker;
};

}  // namespace

void linkBlocks(const FractionJob& job, const std::vector<RunCalibration>& calibrations, const LinkModel& model,
                std::size_t stride, const std::function<void(const LinkedBlock&)>& collect, const Progress& progress) {
  constexpr std::size_t featuresPerTask = 4096;
  const BlockSource source(job, calibrations, model);
  const auto lists = source.sortedKeys(stride);
  for (std::size_t list = 0; list < lists.size(); ++list) {
    const KeyRange keys = lists[list].second;
    const std::vector<KeyRange> blocks = source.cut(keys);
    const Progress listProgress = partOf(progress, list, lists.size());
    std::size_t next = 0;
    pipeline([&]() -> ParallelStage {
      if (next == blocks.size()) return {};
      if (listProgress) listProgress(static_cast<double>(next) / static_cast<double>(blocks.size()));
      const std::size_t begin = next;
      for (std::size_t taken = 0; next < blocks.size() && taken < featuresPerTask; ++next) taken += blocks[next].size();
      return [&, task = std::span(blocks).subspan(begin, next - begin)]() -> OrderedStage {
        const auto finished = std::make_shared<std::deque<FinishedBlock>>();
        for (const KeyRange block : task)
          finished->emplace_back(source.pointsOf(block), model, source.logDensity(keys, block));
        return [&, finished] {
          for (const FinishedBlock& block : *finished)
            collect({lists[list].first, block.logDensity, block.points, block.linker});
        };
      };
    });
  }
}

}  // namespace preciquant::proteoprofile
