#include "IsotopePatterns.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <queue>
#include <span>

namespace preciquant::detection {
namespace {

constexpr double isotopeSpacing = 1.00286;  // Between the centres of averagine's peaks, after the first.
constexpr double firstSpacing = 1.00305;

double isotopeMz(double monoisotopic, std::size_t isotope, int charge) {
  return monoisotopic + (firstSpacing + isotopeSpacing * static_cast<double>(isotope - 1)) / charge;
}

const IsotopeProfiles::Ratios& expectedRatios(const IsotopeProfiles& profiles, double mz, int charge) {
  const double step = std::clamp(std::round(mz * charge / IsotopeProfiles::massStep), 0.0,
                                 static_cast<double>(profiles.byMass.size() - 1));
  return profiles.byMass[static_cast<std::size_t>(step)];
}

struct Coelution {
  double similarity = 0;  ///< The cosine of the two elution profiles, over the first's scans.
  double ratio = 0;
};

Coelution coelution(const Track& mono, const Track& other, double leastOverlap) {
  const int overlap = std::min(mono.end(), other.end()) - std::max(mono.first, other.first);
  if (overlap < 2 || overlap <= leastOverlap * static_cast<double>(std::min(mono.heights.size(), other.heights.size())))
    return {};
  double product = 0;
  double ownSquares = 0;
  double otherSquares = 0;
  double ownSum = 0;
  double otherSum = 0;
  for (int scan = mono.first; scan < mono.end(); ++scan) {
    const double a = mono.at(scan);
    const double b = other.at(scan);
    product += a * b;
    ownSquares += a * a;
    otherSquares += b * b;
    ownSum += b > 0 ? a : 0;
    otherSum += a > 0 ? b : 0;
  }
  return product > 0 ? Coelution{product / std::sqrt(ownSquares * otherSquares), otherSum / ownSum} : Coelution{};
}

class PatternClaims {
 public:
  PatternClaims(const std::vector<Track>& tracks, const IsotopeProfiles& profiles, const DetectionOptions& options)
      : tracks_(tracks), profiles_(profiles), options_(options), claims_(tracks.size()) {}

  std::vector<Pattern> run() {
    const auto isWorse = [](const Pattern& a, const Pattern& b) {
      return std::tuple(a.score, a.members.front().track, a.charge) <
             std::tuple(b.score, b.members.front().track, b.charge);
    };
    std::priority_queue<Pattern, std::vector<Pattern>, decltype(isWorse)> queue;
    for (std::uint32_t mono = 0; mono < tracks_.size(); ++mono) {
      for (int charge = options_.lowestCharge; charge <= options_.highestCharge; ++charge) {
        if (auto pattern = build(mono, charge)) queue.push(std::move(*pattern));
      }
    }
    std::vector<Pattern> accepted;
    while (!queue.empty()) {
      const Pattern best = queue.top();
      queue.pop();
      const Track& mono = tracks_[best.members.front().track];
      if (std::ranges::none_of(best.members,
                               [&](const Pattern::Member& member) { return isClaimed(member.track, mono.apex); })) {
        Pattern whole = best;
        while (auto larger = enclosing(whole)) whole = std::move(*larger);
        const Track& first = tracks_[whole.members.front().track];
        for (const Pattern::Member& member : whole.members)
          claims_[member.track].emplace_back(first.first, first.end());
        accepted.push_back(std::move(whole));
      } else if (auto rest = build(best.members.front().track, best.charge)) {
        queue.push(std::move(*rest));
      }
    }
    return accepted;
  }

 private:
  /// A claim covers only the claimant's scans: an isotope's track may run on under a second elution peak.
  [[nodiscard]] bool isClaimed(std::uint32_t track, int scan) const {
    return std::ranges::any_of(claims_[track],
                               [&](const auto& range) { return scan >= range.first && scan < range.second; });
  }

  [[nodiscard]] std::span<const Track> tracksNear(double mz, double ppm) const {
    const double reach = ppm * 1e-6 * mz;
    const auto first = std::ranges::lower_bound(tracks_, mz - reach, {}, &Track::mz);
    return {first, std::find_if(first, tracks_.end(), [&](const Track& track) { return track.mz >= mz + reach; })};
  }

  [[nodiscard]] std::optional<Pattern::Member> partnerAt(const Track& mono, double mz) const {
    constexpr double leastSimilarity = 0.6;
    std::optional<Pattern::Member> partner;
    double best = leastSimilarity;
    for (const Track& other : tracksNear(mz, options_.ppm)) {
      const auto index = static_cast<std::uint32_t>(&other - tracks_.data());
      const Coelution match = coelution(mono, other, options_.leastOverlap);
      if (match.similarity <= best || isClaimed(index, mono.apex)) continue;
      best = match.similarity;
      partner = {index, match.ratio};
    }
    return partner;
  }

  /// The tail of a pattern, or every second track of it, can score better than the whole. The whole explains more.
  [[nodiscard]] std::optional<Pattern> enclosing(const Pattern& part) const {
    const std::uint32_t index = part.members.front().track;
    const auto holdsPart = [&](const std::optional<Pattern>& whole) {
      return whole && std::ranges::count(whole->members, part.members[1].track, &Pattern::Member::track) > 0;
    };
    for (int charge = 2 * part.charge; charge <= options_.highestCharge; charge += part.charge) {
      if (auto whole = build(index, charge); holdsPart(whole)) return whole;
    }
    const auto lighter = partnerAt(tracks_[index], tracks_[index].mz - firstSpacing / part.charge);
    auto whole = lighter && lighter->track < index ? build(lighter->track, part.charge) : std::nullopt;
    return holdsPart(whole) ? whole : std::nullopt;
  }

  /// Whether a stronger signal lies at `mz` during the apex, so that one of the given ratio could not be seen.
  [[nodiscard]] bool isCovered(const Track& mono, double mz, double ratio) const {
    const double ppm = 3 * options_.ppm;  // A peak's flank hides more than its centre matches.
    return std::ranges::any_of(tracksNear(mz, ppm),
                               [&](const Track& other) { return other.at(mono.apex) > ratio * mono.at(mono.apex); });
  }

  [[nodiscard]] std::optional<Pattern> build(std::uint32_t index, int charge) const {
    if (isClaimed(index, tracks_[index].apex)) return std::nullopt;
    if (auto pattern = buildFrom(1, index, charge)) return pattern;
    const Track& mono = tracks_[index];
    const double expected = expectedRatios(profiles_, mono.mz, charge)[1];
    return isCovered(mono, isotopeMz(mono.mz, 1, charge), expected) ? buildFrom(2, index, charge) : std::nullopt;
  }

  /// Without A+1, only both of A+2 and A+3 show the charge. A+2 then also stands in for A+1 in the score.
  [[nodiscard]] std::optional<Pattern> buildFrom(std::size_t firstIsotope, std::uint32_t index, int charge) const {
    const Track& mono = tracks_[index];
    const IsotopeProfiles::Ratios& expected = expectedRatios(profiles_, mono.mz, charge);
    std::array<double, 5> observed{};
    Pattern pattern{charge, 0, {}};
    for (std::size_t i = firstIsotope; i < expected.size(); ++i) {
      const auto partner = partnerAt(mono, isotopeMz(mono.mz, i, charge));
      // Sulphur raises the late isotopes severalfold. What is higher still belongs to another peptide.
      if (!partner || (i > 1 && partner->ratio > expected[i] * static_cast<double>(i + 1))) break;
      if (i == firstIsotope) pattern.members.push_back({index, 1});
      pattern.members.push_back({partner->track, partner->ratio, i});
      if (i <= observed.size()) observed[i - 1] = partner->ratio;
    }
    if (pattern.members.size() <= firstIsotope) return std::nullopt;
    if (firstIsotope > 1) observed[0] = expected[1] * observed[1] / expected[2];
    pattern.score = isotopeScore(observed, expected);
    return pattern.score > options_.leastScore ? std::optional(std::move(pattern)) : std::nullopt;
  }

  const std::vector<Track>& tracks_;
  const IsotopeProfiles& profiles_;
  const DetectionOptions& options_;
  std::vector<std::vector<std::pair<int, int>>> claims_;
};

/// The time at which the profile, going out from its apex, falls to half.
double halfHeightTime(const std::vector<double>& profile, const double* times, std::ptrdiff_t apex,
                      std::ptrdiff_t step) {
  const double half = profile[apex] / 2;
  std::ptrdiff_t at = apex;
  for (; at + step >= 0 && at + step < std::ssize(profile); at += step) {
    if (profile[at + step] < half)
      return std::lerp(times[at], times[at + step], (profile[at] - half) / (profile[at] - profile[at + step]));
  }
  return times[at];
}

}  // namespace

double isotopeScore(const std::array<double, 5>& observed, const IsotopeProfiles::Ratios& expected) {
  constexpr std::array<double, 5> weights{1e-2, 3.1623e-3, 1e-3, 3.1623e-4, 1e-4};
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i)
    sum += weights[i] * (observed[i] > 0 ? std::abs(std::log(observed[i] / expected[i + 1])) : 1);
  return -1000 * sum;
}

std::vector<Pattern> claimPatterns(const std::vector<Track>& tracks, const IsotopeProfiles& profiles,
                                   const DetectionOptions& options) {
  return PatternClaims(tracks, profiles, options).run();
}

DetectedFeature describeFeature(const Pattern& pattern, const std::vector<Track>& tracks,
                                const std::vector<double>& times, const IsotopeProfiles& profiles) {
  const Track& mono = tracks[pattern.members.front().track];
  const std::vector<double> profile = elutionProfile(mono.heights);
  const double* ownTimes = &times[mono.first];
  const std::ptrdiff_t apex = mono.apex - mono.first;
  DetectedFeature feature{mono.mz,
                          times[mono.apex],
                          pattern.charge,
                          0,
                          halfHeightTime(profile, ownTimes, apex, 1) - halfHeightTime(profile, ownTimes, apex, -1),
                          pattern.score,
                          {}};
  for (int scan = mono.first; scan < mono.end(); ++scan) {
    const double duration =
        (times[std::min<std::size_t>(scan + 1, times.size() - 1)] - times[std::max(scan - 1, 0)]) / 2;
    feature.area += duration * (mono.at(scan) > 0 ? mono.at(scan) : profile[scan - mono.first]);
  }

  // Weak features show fewer isotopes. Scaling up by the expected share keeps the area linear in the amount.
  const IsotopeProfiles::Ratios& expected = expectedRatios(profiles, mono.mz, pattern.charge);
  double observed = 0;
  double expectedOfObserved = 0;
  for (const Pattern::Member& member : pattern.members) {
    const Track& track = tracks[member.track];
    observed += member.ratio;
    expectedOfObserved += expected[member.isotope];
    feature.isotopes.push_back({times[std::max(track.first, mono.first)], times[std::min(track.end(), mono.end()) - 1],
                                track.mzFrom, track.mzTo});
  }
  feature.area *= observed * std::accumulate(expected.begin(), expected.end(), 0.0) / expectedOfObserved;
  return feature;
}

}  // namespace preciquant::detection
