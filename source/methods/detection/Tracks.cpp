#include "Tracks.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace preciquant::detection {
namespace {

/// Where the profile falls to under this share of the peaks on both sides, there are two elution peaks.
constexpr double valleyDepth = 0.55;

std::vector<std::size_t> valleysOf(const std::vector<double>& profile) {
  std::vector<std::size_t> valleys;
  std::size_t top = 0;
  std::size_t bottom = 0;
  for (std::size_t i = 1; i < profile.size(); ++i) {
    if (profile[bottom] < valleyDepth * std::min(profile[top], profile[i])) {
      valleys.push_back(bottom);
      top = bottom = i;
    } else if (profile[i] > profile[top]) {
      top = bottom = i;
    } else if (profile[i] < profile[bottom]) {
      bottom = i;
    }
  }
  return valleys;
}

}  // namespace

std::vector<double> elutionProfile(const std::vector<float>& heights) {
  std::vector<double> profile(heights.begin(), heights.end());
  for (std::size_t left = 0, i = 1; i < profile.size(); ++i) {
    if (heights[i] == 0) continue;
    for (std::size_t gap = left + 1; gap < i; ++gap)
      profile[gap] =
          std::lerp(profile[left], profile[i], static_cast<double>(gap - left) / static_cast<double>(i - left));
    left = i;
  }
  for (int pass = 0; pass < 2; ++pass) {
    double before = profile.front();
    for (std::size_t i = 0; i < profile.size(); ++i) {
      const double here = profile[i];
      profile[i] = (before + 2 * here + profile[std::min(i + 1, profile.size() - 1)]) / 4;
      before = here;
    }
  }
  return profile;
}

void Tracker::extend(OpenTrack& track, double mz, double height) const {
  track.samples.resize(times_.size() - 1 - track.first, {0, 0});
  track.samples.push_back({mz, static_cast<float>(height)});
  track.weight += height;
  track.mz += (mz - track.mz) * height / track.weight;
}

void Tracker::release(OpenTrack& track, bool keepLast, std::vector<Track>& ended) const {
  if (track.samples.size() < 2) return;
  std::vector<float> heights;
  for (const Sample& sample : track.samples) heights.push_back(sample.height);
  const std::vector<double> profile = elutionProfile(heights);
  std::vector<std::size_t> cuts = valleysOf(profile);
  if (!keepLast) cuts.push_back(heights.size());
  if (cuts.empty())
    cuts.push_back(std::min_element(profile.begin() + std::ssize(profile) / 2, profile.end()) - profile.begin());

  std::size_t begin = 0;
  for (const std::size_t end : cuts) {
    Track part{0, INFINITY, 0};
    double total = 0;
    std::size_t apex = begin;
    for (std::size_t i = begin; i < end; ++i) {
      if (heights[i] == 0) continue;
      if (part.heights.empty()) {
        apex = i;
        part.first = track.first + static_cast<int>(i);
      }
      part.heights.resize(track.first + i - part.first, 0);
      part.heights.push_back(heights[i]);
      total += heights[i];
      part.mz += (track.samples[i].mz - part.mz) * heights[i] / total;
      part.mzFrom = std::min(part.mzFrom, track.samples[i].mz);
      part.mzTo = std::max(part.mzTo, track.samples[i].mz);
      if (profile[i] > profile[apex]) apex = i;
    }
    part.apex = track.first + static_cast<int>(apex);
    if (std::ssize(part.heights) - std::ranges::count(part.heights, 0.0F) >= options_.leastScans)
      ended.push_back(std::move(part));
    begin = end;
  }
  track.samples.erase(track.samples.begin(), track.samples.begin() + begin);
  track.first += static_cast<int>(begin);
}

void Tracker::add(const Scan& peaks, std::vector<Track>& ended) {
  times_.push_back(peaks.rt);
  const int scan = static_cast<int>(times_.size()) - 1;

  // Each peak goes for its nearest track, and each track takes the strongest peak that comes to it.
  std::vector<int> peakOfTrack(open_.size(), -1);
  std::vector<bool> taken(peaks.mz.size());
  std::size_t nearest = 0;
  for (std::size_t p = 0; p < peaks.mz.size() && !open_.empty(); ++p) {
    const auto distance = [&](std::size_t t) { return std::abs(open_[t].mz - peaks.mz[p]); };
    while (nearest + 1 < open_.size() && distance(nearest + 1) <= distance(nearest)) ++nearest;
    int& holder = peakOfTrack[nearest];
    if (distance(nearest) > options_.ppm * 1e-6 * peaks.mz[p] ||
        (holder >= 0 && peaks.intensity[holder] >= peaks.intensity[p]))
      continue;
    taken[p] = true;  // A weaker peak that it displaces is a shoulder, and starts no track of its own.
    holder = static_cast<int>(p);
  }

  next_.clear();
  std::size_t p = 0;
  const auto startTracksBelow = [&](double mz) {
    for (; p < peaks.mz.size() && peaks.mz[p] < mz; ++p) {
      const bool isShoulder = !next_.empty() && peaks.mz[p] - next_.back().mz < options_.ppm * 1e-6 * peaks.mz[p] / 2;
      if (!taken[p] && !isShoulder)
        extend(next_.emplace_back(OpenTrack{0, 0, scan, {}}), peaks.mz[p], peaks.intensity[p]);
    }
  };
  for (std::size_t t = 0; t < open_.size(); ++t) {
    OpenTrack& track = open_[t];
    if (peakOfTrack[t] >= 0) extend(track, peaks.mz[peakOfTrack[t]], peaks.intensity[peakOfTrack[t]]);
    if (scan - track.first - std::ssize(track.samples) >= options_.mostGaps) {
      release(track, false, ended);
      continue;
    }
    if (peaks.rt - times_[track.first] > options_.longestPeak) release(track, true, ended);
    startTracksBelow(track.mz);
    next_.push_back(std::move(track));
  }
  startTracksBelow(INFINITY);
  open_.swap(next_);
  if (!std::ranges::is_sorted(open_, {}, &OpenTrack::mz)) std::ranges::stable_sort(open_, {}, &OpenTrack::mz);
}

void Tracker::finish(std::vector<Track>& ended) {
  for (OpenTrack& track : open_) release(track, false, ended);
  open_.clear();
}

}  // namespace preciquant::detection
