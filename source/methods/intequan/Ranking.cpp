#include "Ranking.h"

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Inference.h"

namespace preciquant::intequan {
namespace {

using Profile = Eigen::RowVectorXd;

std::vector<double> valuesAt(const Profile& profile, std::span<const std::uint32_t> assays) {
  std::vector<double> values;
  for (const AssayIndex assay : assays) values.push_back(profile(assay));
  return values;
}

double technicalCv(const Profile& logs, const Buckets& sets) {
  PooledScatter scatter;
  scatter.add(logs, sets);
  return scatter.sd();
}

class Ranker {
 public:
  Ranker(const ProteinMatrix& values, const SamplePlan& plan)
      : plan_(plan), logs_(naturalLogs(values.values)), sets_(setsOf(plan.replicateSet)) {
    candidates_.resize(values.proteins.size());
    parallelFor(candidates_.size(), [&](std::size_t p) {
      candidates_[p] = {values.proteins[p], (!logs_.row(p).array().isNaN()).cast<double>().mean()};
      const Profile own = logs_.row(p);
      logs_.row(p).array() -= stats::median({own.begin(), own.end()});
    });
  }

  std::vector<Candidate> rank(std::size_t count) {
    parallelFor(candidates_.size(), [&](std::size_t p) { judgeTechnically(p); });
    // A sample's own factor hides in every protein. It is first taken from all proteins, and then from the best.
    std::vector<std::uint32_t> order = indices(candidates_.size());
    for (const std::size_t trusted : {candidates_.size(), std::min(candidates_.size(), count + 1)}) {
      const std::vector<std::uint32_t> reference(order.begin(), order.begin() + trusted);
      const Profile common = sampleFactors(reference, noIndex);
      parallelFor(candidates_.size(), [&](std::size_t p) {
        constexpr std::size_t tooManyToSway = 50;  // One protein cannot move the median of so many.
        const bool isOwnReference = reference.size() < tooManyToSway && std::ranges::count(reference, p) > 0;
        judgeBiologically(p, logs_.row(p) - (isOwnReference ? sampleFactors(reference, p) : common));
      });
      order = orderBy(candidates_.size(), [&](std::uint32_t p) {
        const Candidate& c = candidates_[p];
        constexpr double nearlyComplete = 0.9;
        return std::tuple(c.completeness < nearlyComplete, c.differsBetweenConditions, c.completeness < 1, c.score,
                          c.protein);
      });
    }
    std::vector<Candidate> ranking;
    for (const std::uint32_t p : order) {
      candidates_[p].chosen = ranking.size() < count && candidates_[p].completeness > 0;
      ranking.push_back(candidates_[p]);
    }
    // Completeness comes before the score, and may leave only poor candidates.
    std::vector<double> scores;
    for (const Candidate& candidate : ranking) scores.push_back(candidate.score);
    const double limit = std::max(0.3, 1.5 * stats::median(scores));
    for (Candidate& candidate : ranking) {
      if (!candidate.objection.empty() || !(candidate.score > limit)) continue;
      candidate.objection = "it varies much more than the typical protein, with a score of " +
                            formatNumber(candidate.score, 2) + " against " + formatNumber(stats::median(scores), 2);
    }
    return ranking;
  }

 private:
  [[nodiscard]] Profile sampleFactors(const std::vector<std::uint32_t>& proteins, std::size_t without) const {
    Profile factors(logs_.cols());
    constexpr std::size_t assaysPerTask = 256;
    parallelBlocks(logs_.cols(), assaysPerTask, [&](std::size_t begin, std::size_t end) {
      std::vector<double> values;
      for (std::size_t a = begin; a < end; ++a) {
        values.clear();
        for (const std::uint32_t p : proteins) values.push_back(p == without ? missing : logs_(p, a));
        factors(a) = stats::medianInPlace(values);
      }
    });
    return factors;
  }

  /// The change over the whole series, from replicates where there are any, and else from all samples.
  [[nodiscard]] double drift(const Profile& logs) const {
    const bool hasReplicates = sets_.size() < plan_.replicateSet.size();
    const Buckets all = hasReplicates ? Buckets() : setsOf(std::vector<std::uint32_t>(plan_.replicateSet.size()));
    const Buckets& sets = hasReplicates ? sets_ : all;
    const Eigen::Map<const Profile> runOrder(plan_.runOrder.data(), logs.size());
    const Profile order = logs.array().isNaN().select(missing, runOrder);
    PooledScatter ofOrder;
    PooledScatter ofSum;
    PooledScatter ofDifference;
    ofOrder.add(order, sets);
    ofSum.add(order + logs, sets);
    ofDifference.add(order - logs, sets);
    // (x + y)^2 - (x - y)^2 = 4xy, so pooled squares also give the pooled products.
    const double products = (ofSum.squares - ofDifference.squares) / 4;
    const double slope = products / ofOrder.squares;
    return std::abs(slope) * (stats::quantile(plan_.runOrder, 1) - stats::quantile(plan_.runOrder, 0));
  }

  void judgeTechnically(std::size_t p) {
    constexpr std::size_t mostOthers = 200;
    const bool hasOrder = stats::countKnown(plan_.runOrder) > 2;
    std::vector<double> cvs;
    std::vector<double> drifts;
    for (std::size_t other = 0; other < candidates_.size(); other += candidates_.size() / mostOthers + 1) {
      if (other == p) continue;
      const Profile normalized = logs_.row(other) - logs_.row(p);
      cvs.push_back(technicalCv(normalized, sets_));
      if (hasOrder) drifts.push_back(drift(normalized));
    }
    candidates_[p].othersTechnicalCv = stats::median(cvs);
    candidates_[p].othersDrift = stats::median(drifts);
    candidates_[p].technicalCv = technicalCv(logs_.row(p), sets_);
  }

  void judgeBiologically(std::size_t p, const Profile& relative) {
    Candidate& candidate = candidates_[p];
    std::vector<double> means;
    std::vector<std::uint32_t> conditions;
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      if (!plan_.isClinical[sets_[set].front()]) continue;
      means.push_back(stats::mean(valuesAt(relative, sets_[set])));
      conditions.push_back(plan_.condition[sets_[set].front()]);
    }
    candidate.biologicalCv = stats::standardDeviation(means);

    const stats::OneWay analysis = stats::oneWay(means, conditions);
    candidate.conditionPValue = analysis.pValue();

    constexpr double negligibleCv = 0.025;
    constexpr double significance = 0.01;
    candidate.differsBetweenConditions =
        candidate.conditionPValue < significance &&
        analysis.betweenSquares > stats::square(negligibleCv) * static_cast<double>(means.size());
    candidate.objection = candidate.completeness < 1 ? "not detected in all samples" : "";
    if (candidate.differsBetweenConditions) candidate.objection = "differs between conditions";
    double sum = 0;
    for (const double cv :
         {candidate.othersTechnicalCv, candidate.othersDrift, candidate.technicalCv, candidate.biologicalCv})
      accumulate(sum, cv * cv);
    candidate.score = std::sqrt(sum);
  }

  const SamplePlan& plan_;
  AbundanceMatrix logs_;  ///< Each about its median.
  Buckets sets_;
  std::vector<Candidate> candidates_;
};

}  // namespace

void PooledScatter::add(const Eigen::RowVectorXd& logs, const Buckets& sets) {
  std::vector<double> values;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    if (sets[set].size() < 2) continue;
    values.clear();
    for (const AssayIndex assay : sets[set]) values.push_back(logs(assay));
    const double count = static_cast<double>(stats::countKnown(values));
    if (count < 2) continue;
    squares += (count - 1) * stats::variance(values);
    freedom += count - 1;
  }
}

Buckets setsOf(const std::vector<std::uint32_t>& setOfAssay) {
  std::vector<std::string> names;
  for (const std::uint32_t set : setOfAssay) names.push_back(set == noIndex ? "" : std::to_string(set));
  const Levels levels = Levels::of(names);
  return {levels.names.size(), levels.ofAssay};
}

std::vector<Candidate> rankCandidates(const ProteinMatrix& values, const SamplePlan& plan, std::size_t count) {
  return Ranker(values, plan).rank(count);
}

}  // namespace preciquant::intequan
