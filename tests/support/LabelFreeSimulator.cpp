#include "support/LabelFreeSimulator.h"

#include <numbers>

#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::simulation {
namespace {

/// A run's response: waves of several periods in time, and a slope in m/z.
class TrueResponse {
 public:
  TrueResponse(const LabelFreeOptions& options, stats::Random& random)
      : scale_(random.normal(0, options.loading)),
        mzSlope_(random.normal(0, options.drift / 800)),
        rtShift_(random.normal(0, 20)) {
    for (const double period : {2400.0, 900.0, 300.0, 150.0}) {
      waves_.push_back({random.normal(0, options.drift / std::numbers::sqrt2),
                        2 * std::numbers::pi / (period * random.uniform(0.7, 1.4)),
                        random.uniform(0, 2 * std::numbers::pi)});
    }
  }

  [[nodiscard]] double at(double rt, double mz) const {
    double sum = scale_ + mzSlope_ * (mz - 800);
    for (const Wave& wave : waves_) sum += wave.amplitude * std::sin(wave.frequency * rt + wave.phase);
    return sum;
  }

  [[nodiscard]] double rtShift() const { return rtShift_; }

 private:
  struct Wave {
    double amplitude;
    double frequency;
    double phase;
  };

  double scale_;
  double mzSlope_;
  double rtShift_;
  std::vector<Wave> waves_;
};

class LabelFreeSimulator {
 public:
  explicit LabelFreeSimulator(const LabelFreeOptions& options) : options_(options), random_(options.seed) {}

  LabelFreeStudy run() {
    addRuns();
    for (std::size_t protein = 0; study_.table.ions.size() < options_.ions; ++protein) addProtein(protein);
    return std::move(study_);
  }

 private:
  void addRuns() {
    study_.factorNames = {"MSstats_Condition"};
    for (std::size_t s = 0; s < options_.samples; ++s) {
      const std::string condition = s % 2 == 0 ? "A" : "B";
      for (std::size_t f = 0; f < options_.fractions; ++f) {
        const std::string run = numbered("run", s + 1, 4) + (options_.fractions > 1 ? numbered("_f", f + 1, 1) : "");
        study_.table.columns.push_back({run, run + ".mzML"});
        study_.rows.push_back({run + ".mzML",
                               static_cast<int>(s + 1),
                               static_cast<int>(f + 1),
                               1,
                               {},
                               condition + std::to_string(s / 2 + 1),
                               {condition}});
        responses_.emplace_back(options_, random_);
      }
    }
  }

  void addProtein(std::size_t serial) {
    const bool changes = random_.chance(options_.changedShare);
    const double change = options_.changesBothWays && random_.chance(0.5) ? -options_.log2Change : options_.log2Change;
    const std::string accession = numbered(changes ? "CHANGED" : "CONSTANT", serial + 1, 5);
    const double level = random_.normal(22, 1.5);
    std::vector<double> amounts;
    for (std::size_t s = 0; s < options_.samples; ++s) {
      amounts.push_back(random_.normal(level + (changes && s % 2 == 1 ? change : 0), options_.biologicalSd));
    }
    const double wanted = 2 - (options_.ionsPerProtein - 2) * std::log(1 - random_.uniform());
    const std::size_t end =
        std::min(options_.ions, study_.table.ions.size() + static_cast<std::size_t>(std::lround(wanted)));
    while (study_.table.ions.size() < end) {
      const std::string sequence = peptideSequence(study_.table.ions.size(), random_);
      const double rt = random_.uniform(100, 100 + options_.gradient);
      const double mass = random_.uniform(900, 2400);
      const std::size_t fraction = random_.below(options_.fractions);
      const int highestCharge = random_.chance(0.2) ? 3 : 2;
      for (int charge = 2; charge <= highestCharge && study_.table.ions.size() < end; ++charge) {
        const Ion ion{study_.table.ions.size() + 1, rt, mass / charge + 1.00728, charge};
        measure(ion, amounts, fraction);
        const IonIndex index = study_.table.addIon(ion);
        identify(study_.table.identifications, index, study_.table.measurements.column[study_.table.first[index]],
                 sequence, accession, ion);
      }
    }
  }

  void measure(const Ion& ion, const std::vector<double>& amounts, std::size_t fraction) {
    const double efficiency = random_.normal(0, 1.5);
    const double sd = options_.noise * std::exp2(random_.normal(-0.2 * (stats::mean(amounts) + efficiency - 22), 0.4));
    const std::size_t alwaysSeen = random_.below(options_.samples);
    for (std::size_t s = 0; s < options_.samples; ++s) {
      if (random_.chance(options_.missingShare) && s != alwaysSeen) continue;
      const ColumnIndex column = toIndex(s * options_.fractions + fraction);
      const double rt = std::round(1e3 * random_.normal(ion.rt + responses_[column].rtShift(), 2)) / 1e3;
      const double error = random_.normal(0, random_.chance(options_.outlierShare) ? 1.5 : sd);
      study_.log2Response.push_back(responses_[column].at(rt, ion.mz));
      study_.table.measurements.add(column, std::exp2(amounts[s] + efficiency + study_.log2Response.back() + error), rt,
                                    std::round(1e5 * ion.mz) / 1e5);
    }
  }

  const LabelFreeOptions& options_;
  stats::Random random_;
  LabelFreeStudy study_;
  std::vector<TrueResponse> responses_;
};

}  // namespace

LabelFreeStudy simulateLabelFree(const LabelFreeOptions& options) { return LabelFreeSimulator(options).run(); }

}  // namespace preciquant::simulation
