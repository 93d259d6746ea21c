#include "support/FeatureMapSimulator.h"

#include <numbers>

namespace preciquant::simulation {
namespace {

/// Peptide masses crowd around multiples of 1.0005 Da.
Ion randomPosition(double gradient, stats::Random& random) {
  const int charge = random.chance(0.65) ? 2 : 3;
  const double mass = std::round(random.uniform(800, 2400)) * 1.0005 + random.normal(0, 0.05);
  return {0, random.uniform(300, 300 + gradient), mass / charge + 1.00728, charge};
}

}  // namespace

FeatureMapSimulator::FeatureMapSimulator(const FeatureMapOptions& options) : options_(options) {
  stats::Random random(options.seed);
  const double count = static_cast<double>(options.features) * (1 - options.strayShare) / options.presence;
  const auto add = [&](const Ion& position) {
    ions_.push_back({position, random.normal(21, 2), peptideSequence(ions_.size(), random),
                     numbered("P", random.below(options.features / 8 + 1), 5)});
  };
  while (static_cast<double>(ions_.size()) < count) {
    Ion position = randomPosition(options.gradient, random);
    add(position);
    if (!random.chance(options.isomerShare)) continue;
    position.rt += random.uniform(15, 90) * (random.chance(0.5) ? 1 : -1);
    add(position);
  }
}

void FeatureMapSimulator::appendMap(std::size_t map, FeatureSet& set) const {
  stats::Random random(options_.seed, map + 1);
  const double shift = random.normal(0, options_.warp);
  const double bend = random.normal(0, options_.warp / 1.5);
  const double ripple = random.normal(0, options_.warp / 6);
  const double phase = random.uniform(0, 2 * std::numbers::pi);
  const double ppmOffset = random.normal(0, options_.ppmNoise / 2);
  const double loading = random.normal(0, 0.3);
  const ColumnIndex column = toIndex(set.columns.size());
  set.columns.push_back({numbered("map", map + 1, 4), numbered("map", map + 1, 4) + ".mzML"});

  const auto observe = [&](Ion ion, double level, std::uint64_t id) {
    const double angle = 2 * std::numbers::pi * ion.rt / options_.gradient;
    ion.rt += shift + bend * std::sin(angle + phase) + ripple * std::sin(4 * angle - phase) +
              random.normal(0, options_.rtNoise);
    ion.mz *= 1 + 1e-6 * random.normal(ppmOffset, options_.ppmNoise);
    ion.rt = std::round(ion.rt * 1e3) / 1e3;
    ion.mz = std::round(ion.mz * 1e6) / 1e6;
    set.features.add(column, std::round(std::exp2(random.normal(level + loading, options_.intensityNoise))), ion.rt,
                     ion.mz);
    set.features.featureId.push_back(id);
    set.features.charge.push_back(static_cast<std::int8_t>(ion.charge));
    return ion;
  };
  for (std::size_t i = 0; i < ions_.size(); ++i) {
    if (!random.chance(options_.presence)) continue;
    const Ion seen = observe(ions_[i].position, ions_[i].level, (map + 1) * ionModulus + i + 1);
    if (random.chance(options_.identifiedShare)) {
      identify(set.identifications, toIndex(set.features.size() - 1), column, ions_[i].sequence, ions_[i].protein,
               seen);
    }
  }
  const auto strays = static_cast<std::size_t>(static_cast<double>(options_.features) * options_.strayShare);
  for (std::size_t stray = 0; stray < strays; ++stray) {
    observe(randomPosition(options_.gradient, random), 18, (options_.maps + 1 + map * strays + stray) * ionModulus);
  }
  set.first.push_back(toIndex(set.features.size()));
}

FeatureSet FeatureMapSimulator::allMaps() const {
  FeatureSet set;
  for (std::size_t map = 0; map < options_.maps; ++map) appendMap(map, set);
  return set;
}

std::vector<DesignRow> FeatureMapSimulator::designRows() const {
  std::vector<DesignRow> rows;
  for (std::size_t map = 0; map < options_.maps; ++map) {
    const std::string condition = map % 2 == 0 ? "A" : "B";
    rows.push_back({numbered("map", map + 1, 4) + ".mzML",
                    static_cast<int>(map + 1),
                    1,
                    1,
                    {},
                    condition + std::to_string(map / 2 + 1),
                    {condition}});
  }
  return rows;
}

}  // namespace preciquant::simulation
