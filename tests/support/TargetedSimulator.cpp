#include "support/TargetedSimulator.h"

namespace preciquant::simulation {
namespace {

constexpr std::size_t stableCount = 6;
constexpr std::size_t changedCount = 4;
constexpr std::size_t proteinCount = 22;

struct TargetedRun {
  std::vector<double> logAmounts;  ///< By protein, with the volume and the handling.
  std::size_t lot;
  double logSensitivity;
};

std::vector<double> subjectAmounts(bool isCase, stats::Random& random) {
  std::vector<double> amounts(proteinCount);
  for (std::size_t p = 0; p < proteinCount; ++p) {
    const bool isChanged = p >= stableCount && p < stableCount + changedCount;
    amounts[p] = random.normal(isChanged && isCase ? 0.4 : 0, p < stableCount ? 0.06 : 0.25);
  }
  return amounts;
}

/// Gives the runs a random order, with which the losses in handling drift.
void addHandling(std::vector<TargetedRun>& runs, double cv, stats::Random& random, Study& study) {
  std::vector<std::uint32_t> order = indices(runs.size());
  random.shuffle(order);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    study.rows[r].factors.push_back(std::to_string(order[r] + 1));
    const double handling = cv * random.normal(0.5 - order[r] / static_cast<double>(runs.size()), 1);
    for (double& amount : runs[r].logAmounts) amount += handling;
  }
}

std::vector<TargetedRun> planRuns(const TargetedOptions& options, stats::Random& random, Study& study) {
  study.factorNames = {"MSstats_Condition", "MSstats_BioReplicate", "is_reference", "Volume", "Lot", "Run_Order"};
  std::vector<TargetedRun> runs;
  for (std::size_t subject = 0; subject <= options.subjects; ++subject) {
    const bool isPool = subject == options.subjects;
    const bool isCase = subject % 2 == 1 && !isPool;
    const std::string name = isPool ? "pool" : numbered("subject", subject + 1);
    const std::string diagnosis = isCase ? "case" : "control";
    const std::string condition = isPool ? "pool" : diagnosis;
    const std::string isReference = isPool ? "1" : "0";
    const std::vector<double> amounts = isPool ? std::vector<double>(proteinCount) : subjectAmounts(isCase, random);
    for (const double volume : options.variesVolume && !isPool ? std::vector{15.0, 20.0, 30.0} : std::vector{20.0}) {
      for (std::size_t copy = 0; copy < options.lots * (isPool ? options.pools : options.aliquots); ++copy) {
        const std::string run = numbered("run", runs.size() + 1);
        runs.push_back({amounts, copy % options.lots, random.normal(0, options.responseCv / 2)});
        for (double& amount : runs.back().logAmounts) amount += std::log(volume / 20);
        study.rows.push_back(
            {run,
             static_cast<int>(runs.size()),
             1,
             1,
             {},
             run,
             {condition, name, isReference, formatNumber(volume), numbered("lot", runs.back().lot + 1, 1)}});
        study.table.columns.push_back({run, run, "light", 1});
        study.table.columns.push_back({run, run, "heavy", 2});
      }
    }
  }
  addHandling(runs, options.handlingCv, random, study);
  return runs;
}

}  // namespace

Study simulateTargeted(const TargetedOptions& options) {
  stats::Random assay(0);
  stats::Random random(options.seed);
  Study study;
  const std::vector<TargetedRun> runs = planRuns(options, random, study);
  IonTable& table = study.table;
  for (std::size_t p = 0; p < proteinCount; ++p) {
    const std::string kind = p < stableCount + changedCount ? "CHANGED" : "TARGET";
    for (std::size_t peptide = 0; peptide < 1 + p % 2; ++peptide) {
      const std::string sequence = peptideSequence(2 * p + peptide, assay);
      const double level = assay.normal(12, 1);
      const double standard = assay.normal(0, 0.7);
      const double lotShift = assay.normal(0.2, 0.2);
      std::vector<std::pair<double, double>> logAreas;
      for (const TargetedRun& run : runs) {
        const double response = random.normal(level + run.logSensitivity, options.responseCv);
        logAreas.emplace_back(random.normal(response + run.logAmounts[p], options.noiseCv),
                              response + standard + lotShift * static_cast<double>(run.lot));
      }
      for (int fragment = 4; fragment < 7; ++fragment) {
        const double share = assay.normal(0, 0.5);
        for (std::uint32_t r = 0; r < runs.size(); ++r) {
          table.measurements.add(2 * r, std::round(std::exp(random.normal(logAreas[r].first + share, 0.02))), missing,
                                 missing);
          table.measurements.add(2 * r + 1, std::round(std::exp(random.normal(logAreas[r].second + share, 0.02))),
                                 missing, missing);
        }
        const Ion ion{table.ions.size() + 1, missing, missing, 2, missing, "y" + std::to_string(fragment) + "_1"};
        identify(table.identifications, table.addIon(ion), 0, sequence,
                 numbered(p < stableCount ? "STABLE" : kind, p + 1, 2), ion);
      }
    }
  }
  return study;
}

}  // namespace preciquant::simulation
