/// Writes simulated studies for the demo, the tools' tests and the benchmarks.
///
///     simulate KIND PREFIX [name=value ...]

#include <iostream>
#include <map>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "support/FeatureMapSimulator.h"
#include "support/IsobaricSimulator.h"
#include "support/LabelFreeSimulator.h"
#include "support/StudyFiles.h"
#include "support/TargetedSimulator.h"

namespace preciquant::simulation {
namespace {

class Settings {
 public:
  explicit Settings(std::span<char*> arguments) {
    for (const std::string_view argument : arguments) {
      const std::size_t equals = argument.find('=');
      const auto value = parseDouble(argument.substr(equals + 1));
      requireOption(equals != std::string_view::npos && value, std::string(argument),
                    "is not of the form name=number.");
      values_[std::string(argument.substr(0, equals))] = value.value();
    }
  }

  template <class Number>
  Settings& operator()(const std::string& name, Number& target) {
    if (const auto entry = values_.extract(name)) target = static_cast<Number>(entry.mapped());
    return *this;
  }

  void finish() const {
    if (!values_.empty()) throw InvalidOption(values_.begin()->first, "is unknown.");
  }

 private:
  std::map<std::string, double> values_;
};

void writeLabelFree(const std::string& prefix, Settings& set, LabelFreeOptions o) {
  bool asTable = true;
  bool asMap = true;
  set("samples", o.samples)("fractions", o.fractions)("ions", o.ions)("drift", o.drift)("noise", o.noise)("seed",
                                                                                                          o.seed);
  set("missing", o.missingShare)("changed", o.changedShare)("log2_change", o.log2Change)("both_ways",
                                                                                         o.changesBothWays);
  set("biological_sd", o.biologicalSd)("table", asTable)("map", asMap);
  set("ions_per_protein", o.ionsPerProtein).finish();
  const LabelFreeStudy study = simulateLabelFree(o);
  writeDesign(prefix + ".design.tsv", study.factorNames, study.rows);
  if (asMap) writeConsensus(prefix + ".consensusXML", study.table);
  if (asTable) writeLabelFreeTable(prefix + ".tsv", study.table);
}

void labelFree(const std::string& prefix, Settings& set) { writeLabelFree(prefix, set, {}); }

/// As in Lyutvinskiy et al.: about a hundred proteins, of which a few differ by 15%.
void plasma(const std::string& prefix, Settings& set) {
  writeLabelFree(prefix, set,
                 {.samples = 48,
                  .ions = 800,
                  .gradient = 1200,
                  .drift = 0.5,
                  .changedShare = 0.08,
                  .log2Change = 0.2,
                  .changesBothWays = true,
                  .biologicalSd = 0.12});
}

void featureMaps(const std::string& prefix, Settings& set) {
  FeatureMapOptions o;
  bool zipped = false;
  set("maps", o.maps)("features", o.features)("gradient", o.gradient)("identified", o.identifiedShare)("isomers",
                                                                                                       o.isomerShare);
  set("strays", o.strayShare)("warp", o.warp)("rt_noise", o.rtNoise)("ppm_noise", o.ppmNoise)("seed", o.seed)("zipped",
                                                                                                              zipped)
      .finish();
  const FeatureMapSimulator simulator(o);
  writeDesign(prefix + ".design.tsv", {"MSstats_Condition"}, simulator.designRows());
  parallelFor(o.maps, [&](std::size_t map) {
    FeatureSet one;
    simulator.appendMap(map, one);
    writeFeatureMap(numbered(prefix, map + 1, 4) + (zipped ? ".featureXML.gz" : ".featureXML"), one);
  });
}

void isobaric(const std::string& prefix, Settings& set) {
  IsobaricOptions o;
  bool asTable = true;
  set("plexes", o.plexes)("channels", o.channels)("pool", o.hasPool)("proteins", o.proteins)("spectra",
                                                                                             o.spectraPerProtein);
  set("biological_sd", o.biologicalSd)("linked", o.linkedProteins)("changed", o.changedProteins)("seed", o.seed)(
      "table", asTable)
      .finish();
  const IsobaricStudy study = simulateIsobaric(o);
  writeDesign(prefix + ".design.tsv", study.factorNames, study.rows);
  if (asTable) writeIsobaricTable(prefix + ".tsv", study.table);
  parallelFor(std::exchange(o.plexes, 1), [&](std::size_t plex) {
    writeConsensus(numbered(prefix, plex + 1) + ".consensusXML", simulateIsobaric(o, plex).table);
  });
}

void targeted(const std::string& prefix, Settings& set) {
  TargetedOptions o;
  set("subjects", o.subjects)("aliquots", o.aliquots)("pools", o.pools)("volumes", o.variesVolume)("lots", o.lots);
  set("handling", o.handlingCv)("seed", o.seed).finish();
  const Study study = simulateTargeted(o);
  writeDesign(prefix + ".design.tsv", study.factorNames, study.rows);
  writeTargetedTable(prefix + ".tsv", study.table);
  writeConsensus(prefix + ".consensusXML", study.table);
}

}  // namespace
}  // namespace preciquant::simulation

int main(int argc, char** argv) try {
  using namespace preciquant::simulation;
  const std::map<std::string, void (*)(const std::string&, Settings&)> kinds{{"label-free", labelFree},
                                                                             {"plasma", plasma},
                                                                             {"targeted", targeted},
                                                                             {"isobaric", isobaric},
                                                                             {"feature-maps", featureMaps}};
  if (argc < 3 || !kinds.contains(argv[1])) {
    std::cerr << "Usage: simulate KIND PREFIX [name=value ...]\nKinds:";
    for (const auto& [name, write] : kinds) std::cerr << ' ' << name;
    std::cerr << '\n';
    return 1;
  }
  Settings settings({argv + 3, argv + argc});
  kinds.at(argv[1])(argv[2], settings);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
