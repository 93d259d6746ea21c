#include "Transfers.h"

#include "preciquant/core/base/Parallel.h"

namespace preciquant::proteoprofile {
namespace {

struct Trial {
  double score;              ///< The log odds of the link against all else.
  double expectedErrors;     ///< 1 for a decoy.
  MeasurementIndex feature;  ///< `noIndex` for a decoy.
};

double logOddsAgainstAll(const LinkEvidence& evidence) {
  return -std::log(std::exp(-double{evidence.logOdds}) + evidence.ambiguity / (1 - double{evidence.ambiguity}));
}

std::vector<IdentifiedGroup> makeDecoys(std::vector<IdentifiedGroup> groups) {
  constexpr double massShift = 11.0055;  // Whole mass units keep the mass defect, and with it the density of peptides.
  for (IdentifiedGroup& decoy : groups) {
    Moments& ppm = decoy.group.ppm;
    ppm.origin = toPpmScale(std::exp(ppm.origin / 1e6) + massShift / std::max(1, std::abs(decoy.charge)));
  }
  return groups;
}

class RunTransfers {
 public:
  RunTransfers(const FractionJob& job, std::uint32_t run, std::span<const LinkEvidence> evidence)
      : job_(job), run_(run), evidence_(evidence) {
    for (MeasurementIndex f = job.begin(run); f < job.end(run); ++f) {
      const IonIndex cluster = job.result.clusterOfFeature[f];
      if (job.peptides[f] != noIndex) {
        identifiedHere_.push_back(cluster);
      } else if (job.result.clusters[cluster].peptide != noIndex) {
        trials_.push_back({logOddsAgainstAll(evidence[f]), evidence[f].ambiguity, f});
      }
    }
    std::ranges::sort(identifiedHere_);
  }

  /// Each ion that this run did not identify itself is tried once as a decoy, against the feature's own cluster.
  void addDecoys(const std::vector<IdentifiedGroup>& decoys, const RunCalibration& calibration,
                 const LinkModel& model) {
    if (trials_.empty()) return;
    std::vector<Point> free;
    for (MeasurementIndex f = job_.begin(run_); f < job_.end(run_); ++f) {
      if (job_.peptides[f] == noIndex) free.push_back(calibrated(job_, calibration, run_, f));
    }
    const auto key = [&](const Point& point) {
      return std::pair(int{job_.set.features.charge[point.feature]}, point.ppm);
    };
    std::ranges::sort(free, {}, key);
    const double reach = model.ppmReach();
    for (const IdentifiedGroup& decoy : decoys) {
      if (std::ranges::binary_search(identifiedHere_, decoy.cluster)) continue;
      const double centre = decoy.group.ppm.mean();
      double best = -std::numeric_limits<double>::infinity();
      for (auto point = std::ranges::lower_bound(free, std::pair(decoy.charge, centre - reach), {}, key);
           point != free.end() && key(*point) < std::pair(decoy.charge, centre + reach); ++point) {
        const double odds = model.logOdds(decoy.group, model.single(*point), decoy.logDensity);
        if (odds > 0) best = std::max(best, odds - evidence_[point->feature].logOdds);
      }
      if (best > 0) trials_.push_back({best, 1, noIndex});
    }
  }

  /// Returns the numbers of accepted and of rejected transfers.
  std::pair<std::size_t, std::size_t> decide() {
    std::ranges::sort(trials_, {}, [](const Trial& trial) { return std::pair(-trial.score, ~trial.feature); });
    std::vector<double> rates;
    double errors = 0;
    double targets = 0;
    for (const Trial& trial : trials_) {
      errors += trial.expectedErrors;
      if (trial.feature != noIndex) ++targets;
      rates.push_back(errors / std::max(1.0, targets));
    }
    std::pair<std::size_t, std::size_t> counts;
    double qValue = 1;
    for (std::size_t k = trials_.size(); k-- > 0;) {
      qValue = std::min(qValue, rates[k]);
      const MeasurementIndex feature = trials_[k].feature;
      if (feature == noIndex) continue;
      if (qValue <= job_.options.maxTransferQValue) {
        job_.result.transferQValue[feature] = static_cast<float>(qValue);
        ++counts.first;
      } else {
        job_.result.clusterOfFeature[feature] = noIndex;
        ++counts.second;
      }
    }
    return counts;
  }

 private:
  const FractionJob& job_;
  std::uint32_t run_;
  std::span<const LinkEvidence> evidence_;
  std::vector<IonIndex> identifiedHere_;
  std::vector<Trial> trials_;
};

}  // namespace

void testTransfers(const FractionJob& job, const std::vector<RunCalibration>& calibrations, const LinkModel& model,
                   const std::vector<IdentifiedGroup>& groups, std::span<const LinkEvidence> evidence) {
  const std::vector<IdentifiedGroup> decoys = makeDecoys(groups);
  std::vector<std::pair<std::size_t, std::size_t>> counts(job.runs.size());
  parallelFor(job.runs.size(), [&](std::size_t run) {
    RunTransfers transfers(job, toIndex(run), evidence);
    transfers.addDecoys(decoys, calibrations[run], model);
    counts[run] = transfers.decide();
  });
  for (const auto& [accepted, rejected] : counts) {
    job.result.summary.changed("identifications transferred to another run", accepted);
    job.result.summary.dropped("transfers above their q-value limit (the feature stays, unlinked)", rejected);
  }
}

}  // namespace preciquant::proteoprofile
