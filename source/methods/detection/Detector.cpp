#include <algorithm>
#include <cmath>

#include "IsotopePatterns.h"
#include "preciquant/core/base/Error.h"

namespace preciquant::detection {

struct Detector::State {
  State(const DetectionOptions& itsOptions, IsotopeProfiles itsProfiles,
        std::function<void(const DetectedFeature&)> itsEmit)
      : options(itsOptions), profiles(std::move(itsProfiles)), emit(std::move(itsEmit)), tracker(options) {}

  /// Hands on the features whose apex is before `horizon`. Later tracks compete too, and then wait for the next turn.
  void assemble(double horizon) {
    const std::vector<double>& times = tracker.times();
    std::ranges::sort(tracks, {}, [](const Track& track) { return std::pair(track.mz, track.first); });
    std::vector<DetectedFeature> features;
    std::vector<bool> used(tracks.size());
    for (const Pattern& pattern : claimPatterns(tracks, profiles, options)) {
      const Track& mono = tracks[pattern.members.front().track];
      if (times[mono.apex] >= horizon) continue;
      features.push_back(describeFeature(pattern, tracks, times, profiles));
      for (const Pattern::Member& member : pattern.members) {
        if (tracks[member.track].apex < mono.end()) used[member.track] = true;
      }
    }
    std::ranges::sort(features, {}, [](const DetectedFeature& feature) {
      return std::tuple(feature.rt, feature.mz, feature.charge);
    });
    for (const DetectedFeature& feature : features) emit(feature);
    featureCount += features.size();

    std::vector<Track> waiting;
    for (std::size_t t = 0; t < tracks.size(); ++t) {
      if (used[t]) continue;
      if (times[tracks[t].end() - 1] >= horizon) {
        waiting.push_back(std::move(tracks[t]));
      } else {
        ++unchargedCount;
      }
    }
    tracks = std::move(waiting);
  }

  DetectionOptions options;
  IsotopeProfiles profiles;
  std::function<void(const DetectedFeature&)> emit;
  Tracker tracker;
  std::vector<Track> tracks;
  double lastAssembly = 0;
  std::size_t peakCount = 0;
  std::size_t featureCount = 0;
  std::size_t unchargedCount = 0;
};

void DetectionOptions::validate() const {
  requireOption(ppm > 0, "mz_tolerance", "must be positive.");
  requireOption(leastIntensity >= 0, "min_intensity", "must not be negative.");
  requireOption(leastScans >= 2, "min_scans", "must be at least 2.");
  requireOption(mostGaps >= 0, "max_gaps", "must not be negative.");
  requireOption(longestPeak >= 10, "max_peak_length", "must be at least 10 seconds.");
  requireOption(lowestCharge >= 1 && lowestCharge <= highestCharge, "min_charge", "must be from 1 to -max_charge.");
  requireOption(highestCharge <= 50, "max_charge", "must be at most 50.");
  requireOption(leastOverlap >= 0 && leastOverlap < 1, "min_overlap", "must be from 0 to under 1.");
}

Detector::Detector(const DetectionOptions& options, IsotopeProfiles profiles,
                   std::function<void(const DetectedFeature&)> emit)
    : blank_(std::make_unique<State>(options, std::move(profiles), std::move(emit))) {
  options.validate();
}

Detector::~Detector() = default;

void Detector::add(const Scan& peaks) {
  constexpr std::size_t mostVoltages = 100;
  std::unique_ptr<State>& own = states_[peaks.voltage];
  if (states_.size() > mostVoltages) throw IncompatibleInput("The scans have more than 100 FAIMS voltages.");
  if (!own) {
    own = std::make_unique<State>(blank_->options, blank_->profiles,
                                  [this, voltage = peaks.voltage](DetectedFeature feature) {
                                    feature.voltage = voltage;
                                    blank_->emit(feature);
                                  });
  }
  State& state = *own;
  if (state.tracker.times().empty()) state.lastAssembly = peaks.rt;
  state.tracker.add(peaks, state.tracks);
  state.peakCount += peaks.mz.size();
  // No open track is older than the longest peak, so all that is earlier has ended.
  if (peaks.rt - state.lastAssembly < 2 * state.options.longestPeak) return;
  constexpr double withMargin = 1.25;
  state.assemble(peaks.rt - withMargin * state.options.longestPeak);
  state.lastAssembly = peaks.rt;
}

Summary Detector::finish() {
  Summary summary;
  std::size_t features = 0;
  for (const auto& [voltage, state] : states_) {
    state->tracker.finish(state->tracks);
    state->assemble(INFINITY);
    summary.read("peaks", state->peakCount);
    summary.dropped("tracks with no charge", state->unchargedCount);
    features += state->featureCount;
  }
  if (states_.size() > 1) summary.read("FAIMS voltages (kept apart)", states_.size());
  summary.result("features", std::to_string(features));
  if (features == 0) summary.warn("No feature was found. Check -mz_tolerance and -spectrum_type.");
  return summary;
}

}  // namespace preciquant::detection
