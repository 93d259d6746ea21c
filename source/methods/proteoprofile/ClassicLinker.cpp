/// The eight steps of the published clustering:
/// 1. Merge identical identifications into entries.
/// 2. Widen the tolerances.
/// 3. For each entry, pick one ion from each map.
/// 4. Align the maps by the discrepancies within those clusters.
/// 5. Pick again, in the aligned maps and with the user's tolerances.
/// 6. Settle the ions that two clusters claim.
/// 7. Align again.
/// 8. Pick once more, and merge the entries that share their ions.

#include <map>
#include <utility>

#include "ClassicSearch.h"
#include "FractionLinker.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/identify/BestHits.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/GridSurface.h"

namespace preciquant::proteoprofile {
namespace {

constexpr double publishedPpm = 15;
constexpr double publishedSeconds = 60;

struct Sighting {
  std::size_t run;
  IonPoint point;
};

/// The identical identifications of a fraction, merged.
struct Entry {
  PeptideIndex peptide = noIndex;
  int charge = 0;
  std::vector<Sighting> sightings;
  std::tuple<double, std::string_view, double> rank;  ///< Of the best PSM. Lower is better.
};

struct ClassicCluster {
  const Entry* entry;
  Picks picks;
};

struct Discrepancy {
  stats::GridSurface rt;
  stats::GridSurface mz;
};

class ClassicLinker {
 public:
  explicit ClassicLinker(const FractionJob& job)
      : job_(job),
        discrepancies_(job.runs.size()),
        maps_(job.runs.size()),
        ppm_(job.options.mzTolerance > 0 ? job.options.mzTolerance : publishedPpm),
        seconds_(job.options.rtTolerance > 0 ? job.options.rtTolerance : publishedSeconds) {}

  void run() {
    mergeEntries();                                                                        // 1
    clusterIndependently(job_.options.firstPassMzFactor, job_.options.firstPassRtFactor);  // 2, 3
    align();                                                                               // 4
    clusterWithoutDuplicates();                                                            // 5, 6
    align();                                                                               // 7
    const std::size_t merged = clusterWithoutDuplicates();                                 // 8
    job_.result.summary.changed("identifications merged into a better one's cluster", merged);
    if (!entries_.empty())
      job_.result.summary.dropped("identifications with no ion in any map",
                                  entries_.size() - merged - clusters_.size());
    store();
  }

 private:
  [[nodiscard]] IonPoint rawPoint(MeasurementIndex f) const {
    const Measurements& all = job_.set.features;
    return {all.mz[f], all.rt[f], all.charge[f], all.intensity[f]};
  }

  [[nodiscard]] IonPoint aligned(std::size_t run, IonPoint point) const {
    const Discrepancy& by = discrepancies_[run];
    return {point.mz - by.mz(point.rt, point.mz), point.rt - by.rt(point.rt, point.mz), point.charge, point.intensity};
  }

  void mergeEntries() {
    const Identifications& identifications = job_.set.identifications;
    std::vector<std::uint32_t> runOfColumn(job_.set.columns.size(), noIndex);
    for (std::uint32_t run = 0; run < job_.runs.size(); ++run) runOfColumn[job_.runs[run]] = run;
    std::map<std::pair<std::string_view, int>, Entry> merged;
    for (const Psm& psm : identifications.psms) {
      if (psm.column == noIndex || runOfColumn[psm.column] == noIndex ||
          judge(psm, identifications, job_.filter) != PsmVerdict::Accepted)
        continue;
      IonPoint point{psm.mz, psm.rt, psm.charge};
      if (psm.owner != noIndex && isMissing(psm.mz + psm.rt)) point = rawPoint(psm.owner);
      if (!std::isfinite(point.mz + point.rt)) continue;
      const ScoreType& type = identifications.scoreTypes[psm.scoreType];
      const double score = isMissing(psm.score) ? 0 : psm.score;
      const decltype(Entry::rank) rank{isMissing(psm.qValue) ? 1 : psm.qValue, type.name,
                                       type.higherIsBetter ? -score : score};
      Entry& entry = merged
                         .try_emplace({identifications.peptides[psm.peptide].sequence, point.charge},
                                      Entry{psm.peptide, point.charge, {}, rank})
                         .first->second;
      entry.rank = std::min(entry.rank, rank);
      entry.sightings.push_back({runOfColumn[psm.column], point});
    }
    for (auto& [key, entry] : merged) {
      std::ranges::stable_sort(entry.sightings, {}, &Sighting::run);
      entries_.push_back(std::move(entry));
    }
    std::ranges::stable_sort(entries_, {}, &Entry::rank);
  }

  void placeIons() {
    clusters_.clear();
    parallelFor(maps_.size(), [&](std::size_t run) {
      maps_[run].clear();
      for (MeasurementIndex f = job_.begin(run); f < job_.end(run); ++f)
        maps_[run].push_back({aligned(run, rawPoint(f)), f});
      std::ranges::sort(maps_[run], {}, [](const MapIon& ion) { return std::tuple(ion.mz, ion.rt, ion.feature); });
    });
  }

  Picks search(const Entry& entry, double mzFactor, double rtFactor, bool skipClaimed) {
    IonPoint aim{0, 0, entry.charge};
    for (const Sighting& sighting : entry.sightings) {
      const IonPoint point = aligned(sighting.run, sighting.point);
      aim.mz += point.mz / static_cast<double>(entry.sightings.size());
      aim.rt += point.rt / static_cast<double>(entry.sightings.size());
    }
    return bestCluster(maps_, aim, {aim.mz * ppm_ * 1e-6 * mzFactor, seconds_ * rtFactor}, skipClaimed);
  }

  void claim(const Entry* entry, Picks picks) {
    if (std::ranges::count(picks, nullptr) == std::ssize(picks)) return;
    for (MapIon* ion : picks) {
      if (ion != nullptr) ion->cluster = toIndex(clusters_.size());
    }
    clusters_.push_back({entry, std::move(picks)});
  }

  /// With no identifications, each ion that is still free is an entry, from the strongest down.
  void clusterIons(double mzFactor, double rtFactor) {
    std::vector<MapIon*> seeds;
    for (IonMap& map : maps_) {
      for (MapIon& ion : map) seeds.push_back(&ion);
    }
    std::ranges::stable_sort(seeds, {}, [&](const MapIon* ion) { return -job_.strength(ion->feature); });
    for (const MapIon* seed : seeds) {
      if (seed->cluster == noIndex)
        claim(nullptr, bestCluster(maps_, *seed, {seed->mz * ppm_ * 1e-6 * mzFactor, seconds_ * rtFactor}, true));
    }
  }

  void clusterIndependently(double mzFactor, double rtFactor) {
    placeIons();
    if (entries_.empty()) return clusterIons(mzFactor, rtFactor);
    clusters_.resize(entries_.size());
    parallelFor(entries_.size(), [&](std::size_t e) {
      clusters_[e] = {&entries_[e], search(entries_[e], mzFactor, rtFactor, false)};
    });
  }

  /// The better cluster that `cluster` merges into, if its duplicates call for that.
  ClassicCluster* mergeTarget(const ClassicCluster& cluster) {
    const auto residues = [&](const Entry* entry) {
      return unmodified(job_.set.identifications.peptides[entry->peptide].sequence);
    };
    ClassicCluster* holder = nullptr;
    bool allAreDuplicates = true;
    for (const MapIon* ion : cluster.picks) {
      if (ion == nullptr) continue;
      if (ion->cluster == noIndex) {
        allAreDuplicates = false;
        continue;
      }
      holder = &clusters_[ion->cluster];
      if (holder->entry->charge == cluster.entry->charge && residues(holder->entry) == residues(cluster.entry))
        return holder;
    }
    return allAreDuplicates ? holder : nullptr;
  }

  /// Goes from the best score down. Returns how many clusters were merged away.
  std::size_t clusterWithoutDuplicates() {
    clusterIndependently(1, 1);
    if (entries_.empty()) return 0;
    std::size_t merged = 0;
    for (ClassicCluster& cluster : std::exchange(clusters_, {})) {
      if (ClassicCluster* target = mergeTarget(cluster)) {
        ++merged;
        for (std::size_t map = 0; map < maps_.size(); ++map) {
          MapIon* ion = cluster.picks[map];
          if (ion != nullptr && ion->cluster == noIndex && target->picks[map] == nullptr) {
            target->picks[map] = ion;
            ion->cluster = toIndex(target - clusters_.data());
          }
        }
        continue;
      }
      const bool hasDuplicates = std::ranges::any_of(
          cluster.picks, [](const MapIon* ion) { return ion != nullptr && ion->cluster != noIndex; });
      claim(cluster.entry, hasDuplicates ? search(*cluster.entry, 1, 1, true) : std::move(cluster.picks));
    }
    return merged;
  }

  void align() {
    std::vector<IonPoint> averages;
    for (const ClassicCluster& cluster : clusters_) {
      averages.push_back(std::ssize(cluster.picks) - std::ranges::count(cluster.picks, nullptr) > 1
                             ? averageOf(cluster.picks)
                             : IonPoint{});
    }
    parallelFor(maps_.size(), [&](std::size_t run) {
      std::vector<double> rt;
      std::vector<double> mz;
      std::vector<double> rtOff;
      std::vector<double> mzOff;
      for (std::size_t c = 0; c < clusters_.size(); ++c) {
        if (clusters_[c].picks[run] == nullptr || isMissing(averages[c].rt)) continue;
        const IonPoint raw = rawPoint(clusters_[c].picks[run]->feature);
        rt.push_back(raw.rt);
        mz.push_back(raw.mz);
        rtOff.push_back(raw.rt - averages[c].rt);
        mzOff.push_back(raw.mz - averages[c].mz);
      }
      const auto rangeOf = [&](const std::vector<double>& all) {
        const auto [low, high] = std::minmax_element(all.begin() + job_.begin(run), all.begin() + job_.end(run));
        return stats::GridSurface::Range{*low, *high, job_.options.gridSize};
      };
      const auto rtRange = rangeOf(job_.set.features.rt);
      const auto mzRange = rangeOf(job_.set.features.mz);
      discrepancies_[run] = {{rtRange, mzRange, rt, mz, rtOff}, {rtRange, mzRange, rt, mz, mzOff}};
    });
  }

  void store() const {
    Clustering& result = job_.result;
    for (std::size_t run = 0; run < maps_.size(); ++run) {
      for (const MapIon& ion : maps_[run]) {
        if (ion.cluster != noIndex)
          result.clusterOfFeature[ion.feature] = toIndex(result.clusters.size() + ion.cluster);
      }
      stats::Curve& shift = result.alignments[job_.runs[run]].rtShift;
      constexpr std::size_t timeNodes = 65;
      shift = flatShift(job_, run, timeNodes);
      const double middleMz = maps_[run][maps_[run].size() / 2].mz;
      for (std::size_t k = 0; k < shift.x.size(); ++k) shift.y[k] = -discrepancies_[run].rt(shift.x[k], middleMz);
      keepElutionOrder(shift);
      result.alignments[job_.runs[run]].ppmShift = [by = discrepancies_[run].mz](double rt, double mz) {
        return -1e6 * by(rt, mz) / mz;
      };
    }
    for (const ClassicCluster& cluster : clusters_)
      result.clusters.push_back({0, cluster.entry == nullptr ? noIndex : cluster.entry->peptide});
  }

  const FractionJob& job_;
  std::vector<Entry> entries_;  ///< Best first.
  std::vector<Discrepancy> discrepancies_;
  std::vector<IonMap> maps_;
  std::vector<ClassicCluster> clusters_;
  double ppm_;
  double seconds_;
};

}  // namespace

void linkClassically(const FractionJob& job) { ClassicLinker(job).run(); }

}  // namespace preciquant::proteoprofile
