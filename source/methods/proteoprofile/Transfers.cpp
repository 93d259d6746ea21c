#include "Transfers.h"

#include <array>

#include "preciquant/core/base/Parallel.h"

namespace preciquant::proteoprofile {
namespace {

struct Trial {
  double score;              ///< The log odds of the link against all else.
  double expectedErrors;     ///< About 1 for a decoy.
  MeasurementIndex feature;  ///< `noIndex` for a decoy.
};

/// Below these log odds no decoy is sought, so a transfer counts as wrong.
constexpr double leastLogOdds = -6;

double logOddsAgainstAll(double logOdds, double ambiguity) {
  return -std::log(std::exp(-logOdds) + ambiguity / (1 - ambiguity));
}

std::vector<IdentifiedGroup> makeDecoys(const FractionJob& job, std::vector<IdentifiedGroup> groups) {
  constexpr double massShift = 11.0055;  // Whole mass units keep the mass defect, and with it the density of peptides.
  for (IdentifiedGroup& decoy : groups) {
    for (Moments* ppm : {&decoy.group.ppm, &decoy.identified.ppm})
      ppm->origin =
          toPpmScale(std::exp(ppm->origin / 1e6) + massShift / std::max(1, std::abs(job.trueCharge(decoy.charge))));
  }
  return groups;
}

/// The linking of a fraction, before any transfer is taken back.
struct Links {
  const FractionJob& job;
  const LinkModel& model;
  const std::vector<IdentifiedGroup>& groups;  ///< By cluster.
  std::vector<IdentifiedGroup> decoys;
  std::span<const LinkEvidence> evidence;
  Buckets members;  ///< Of each cluster, run by run.
  std::vector<double> idsOfProtein;

  [[nodiscard]] const std::vector<ProteinIndex>& proteinsOf(PeptideIndex peptide) const {
    return job.set.identifications.peptides[peptide].proteins;
  }

  /// How many members of `a` are in runs that `b` lacks.
  [[nodiscard]] std::size_t fitBeside(IonIndex a, IonIndex b) const {
    const auto runOf = [&](MeasurementIndex f) { return job.set.features.column[f]; };
    return std::ranges::count_if(
        members[a], [&](MeasurementIndex f) { return !std::ranges::binary_search(members[b], runOf(f), {}, runOf); });
  }
};

/// How likely an ion is in a run at all, before any feature is looked at. That differs greatly between proteins that
/// the run has identified and those that only other runs have, such as a species that one condition lacks.
class PresencePrior {
 public:
  PresencePrior(const Links& links, std::uint32_t run, const std::vector<IonIndex>& presentHere)
      : links_(links), seenHere_(links.idsOfProtein.size()) {
    const FractionJob& job = links.job;
    std::vector<IonIndex> identifiedHere;
    for (MeasurementIndex f = job.begin(run); f < job.end(run); ++f) {
      if (job.peptides[f] == noIndex) continue;
      identifiedHere.push_back(job.result.clusterOfFeature[f]);
      for (const ProteinIndex protein : links.proteinsOf(job.peptides[f])) seenHere_[protein] = true;
    }
    std::ranges::sort(identifiedHere);
    for (const IdentifiedGroup& ion : links.groups) {
      if (std::ranges::binary_search(identifiedHere, ion.cluster)) continue;
      Counts& counts = strata_[stratumOf(ion)];
      ++(std::ranges::binary_search(presentHere, ion.cluster) ? counts.present : counts.absent);
    }
  }

  [[nodiscard]] double logOdds(const IdentifiedGroup& ion) const {
    const Counts& counts = strata_[stratumOf(ion)];
    return std::log(counts.present / counts.absent);
  }

 private:
  struct Counts {
    double present = 5;  // So that a small stratum stays near even odds.
    double absent = 5;
  };

  /// 0 if the run has the protein. Otherwise 1, 2 or 3, as other runs have under a half, under two, or more
  /// identifications of it each.
  [[nodiscard]] std::size_t stratumOf(const IdentifiedGroup& ion) const {
    double most = 0;
    for (const ProteinIndex protein : links_.proteinsOf(ion.group.peptide)) {
      if (seenHere_[protein]) return 0;
      most = std::max(most, links_.idsOfProtein[protein] / links_.model.runCount);
    }
    return 1 + (2 * most < 1 ? 0 : 1) + (most < 2 ? 0 : 1);
  }

  const Links& links_;
  std::vector<bool> seenHere_;
  std::array<Counts, 4> strata_;
};

std::vector<IonIndex> identifiedClustersIn(const FractionJob& job, std::uint32_t run) {
  std::vector<IonIndex> clusters;
  for (MeasurementIndex f = job.begin(run); f < job.end(run); ++f) {
    if (job.result.clusters[job.result.clusterOfFeature[f]].peptide != noIndex)
      clusters.push_back(job.result.clusterOfFeature[f]);
  }
  std::ranges::sort(clusters);
  return clusters;
}

class RunTransfers {
 public:
  RunTransfers(const Links& links, std::uint32_t run, const RunCalibration& calibration)
      : links_(links),
        job_(links.job),
        presentHere_(identifiedClustersIn(job_, run)),
        prior_(links, run, presentHere_) {
    for (MeasurementIndex f = job_.begin(run); f < job_.end(run); ++f) {
      const IonIndex cluster = job_.result.clusterOfFeature[f];

      if (job_.peptides[f] != noIndex) continue;
      free_.push_back(calibrated(job_, calibration, run, f));
      if (job_.result.clusters[cluster].peptide == noIndex) continue;
      const IdentifiedGroup& ion = *std::ranges::lower_bound(links.groups, cluster, {}, &IdentifiedGroup::cluster);
      const double odds = scoreOf(ion, free_.back());
      const double ambiguity = links.evidence[f].ambiguity;
      trials_.push_back(
          {logOddsAgainstAll(odds + prior_.logOdds(ion), ambiguity), odds > leastLogOdds ? ambiguity : 1, f});
    }
  }

  /// Only an ion that the run lacks leaves room for an unrelated feature. So those are tried as decoys.
  void addDecoys() {
    if (trials_.empty()) return;
    std::ranges::sort(free_, {}, [&](const Point& point) { return keyOf(point); });
    std::vector<double> scores;
    double tried = 0;
    for (const IdentifiedGroup& decoy : links_.decoys) {
      if (std::ranges::binary_search(presentHere_, decoy.cluster)) continue;
      ++tried;
      if (const double best = bestScoreOf(decoy); !isMissing(best)) scores.push_back(best);
    }
    // The ions that did get a wrong transfer look present, and were not tried.
    const double untried = (tried + 1) / (tried + 1 - static_cast<double>(scores.size()));
    for (const double score : scores) trials_.push_back({score, untried, noIndex});
  }

  /// Returns the numbers of accepted and of rejected transfers.
  std::pair<std::size_t, std::size_t> decide() {
    std::ranges::sort(trials_, {}, [](const Trial& trial) { return std::pair(-trial.score, ~trial.feature); });
    std::vector<double> rates;
    double errors = 0;
    double targets = 0;
    double decoys = 0;
    for (const Trial& trial : trials_) {
      errors += trial.expectedErrors;
      ++(trial.feature == noIndex ? decoys : targets);
      // Replicates err together, so a count of few decoys is unsure. Its standard deviation is added.
      rates.push_back((errors + std::sqrt(decoys)) / std::max(1.0, targets));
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
  [[nodiscard]] std::pair<int, double> keyOf(const Point& point) const {
    return {job_.set.features.charge[point.feature], point.ppm};
  }

  [[nodiscard]] double scoreOf(const IdentifiedGroup& ion, const Point& point) const {
    return links_.model.logOdds(ion.identified, links_.model.single(point), ion.logDensity);
  }

  /// The linker would have given the decoy a feature whose whole cluster fits beside it, or one that it fits better.
  [[nodiscard]] double bestScoreOf(const IdentifiedGroup& decoy) const {
    const double centre = decoy.group.ppm.mean();
    const double reach = links_.model.ppmReach();
    const auto key = [&](const Point& point) { return keyOf(point); };
    double best = missing;
    for (auto point = std::ranges::lower_bound(free_, std::pair(decoy.charge, centre - reach), {}, key);
         point != free_.end() && key(*point) < std::pair(decoy.charge, centre + reach); ++point) {
      const Group single = links_.model.single(*point);
      const double odds = links_.model.logOdds(decoy.group, single, decoy.logDensity);
      const double score = scoreOf(decoy, *point);
      if (!(score > leastLogOdds)) continue;
      const IonIndex own = job_.result.clusterOfFeature[point->feature];
      const std::size_t movable =
          job_.result.clusters[own].peptide == noIndex ? links_.fitBeside(own, decoy.cluster) : 0;
      const bool joinsWhole = movable == links_.members[own].size() && (odds > 0 || movable > 1);
      const double lead = odds - links_.evidence[point->feature].logOdds;
      if (!joinsWhole && !(lead > 0)) continue;
      // A feature that comes alone leaves a rival behind, as a transfer would. Replicates that come along hide it.
      const double ambiguity = joinsWhole || movable > 1 ? 0 : 1 / (1 + std::exp(lead));
      best = std::fmax(best, logOddsAgainstAll(score + prior_.logOdds(decoy), ambiguity));
    }
    return best;
  }

  const Links& links_;
  const FractionJob& job_;
  std::vector<Point> free_;
  std::vector<IonIndex> presentHere_;
  PresencePrior prior_;
  std::vector<Trial> trials_;
};

}  // namespace

void testTransfers(const FractionJob& job, const std::vector<RunCalibration>& calibrations, const LinkModel& model,
                   const std::vector<IdentifiedGroup>& groups, std::span<const LinkEvidence> evidence) {
  Links links{job,
              model,
              groups,
              makeDecoys(job, groups),
              evidence,
              Buckets(job.result.clusters.size(), job.result.clusterOfFeature),
              std::vector<double>(job.set.identifications.proteins.size())};
  for (const IdentifiedGroup& ion : groups) {
    for (const ProteinIndex protein : links.proteinsOf(ion.group.peptide))
      links.idsOfProtein[protein] += ion.identified.size();
  }
  std::vector<std::pair<std::size_t, std::size_t>> counts(job.runs.size());
  parallelFor(job.runs.size(), [&](std::size_t run) {
    RunTransfers transfers(links, toIndex(run), calibrations[run]);
    transfers.addDecoys();
    counts[run] = transfers.decide();
  });
  for (const auto& [accepted, rejected] : counts) {
    job.result.summary.changed("identifications transferred to another run", accepted);
    job.result.summary.dropped("transfers above their q-value limit (the feature stays, unlinked)", rejected);
  }
}

}  // namespace preciquant::proteoprofile
