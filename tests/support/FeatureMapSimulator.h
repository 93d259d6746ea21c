#pragma once

#include "support/Simulation.h"

namespace preciquant::simulation {

struct FeatureMapOptions {
  std::size_t maps = 8;
  std::size_t features = 8000;  ///< In each map, on average.
  double gradient = 3600;
  double presence = 0.85;
  double identifiedShare = 0.35;
  double isomerShare = 0.15;  ///< Of the ions. An isomer has the same m/z and charge, and elutes 15 to 90 s away.
  double strayShare = 0.03;   ///< Features that are in one map only.
  double warp = 60;           ///< Seconds.
  double rtNoise = 4;
  double ppmNoise = 2;
  double intensityNoise = 0.4;  ///< log2
  std::uint64_t seed = 1;
};

/// A feature's id modulo this names its true ion. 0 is a stray.
inline constexpr std::uint64_t ionModulus = 10000000;

/// Makes maps one at a time, so that a study need not fit into memory.
class FeatureMapSimulator {
 public:
  explicit FeatureMapSimulator(const FeatureMapOptions& options);

  void appendMap(std::size_t map, FeatureSet& set) const;
  [[nodiscard]] FeatureSet allMaps() const;
  /// Conditions A and B alternate.
  [[nodiscard]] std::vector<DesignRow> designRows() const;

 private:
  struct TrueIon {
    Ion position;
    double level;
    std::string sequence;
    std::string protein;
  };

  FeatureMapOptions options_;
  std::vector<TrueIon> ions_;
};

}  // namespace preciquant::simulation
