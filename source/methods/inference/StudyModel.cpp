#include "StudyModel.h"

#include <map>
#include <set>

#include "Covariates.h"
#include "preciquant/core/base/Error.h"

namespace preciquant::inference {
namespace {

std::size_t levelCount(const std::vector<std::uint32_t>& levels) {
  return levels.empty() ? 0 : std::ranges::max(levels) + 1;
}

/// The levels of some assays, counted from 0 again.
std::vector<std::uint32_t> levelsAt(const Levels& levels, const std::vector<AssayIndex>& assays) {
  std::map<std::uint32_t, std::uint32_t> numbers;
  std::vector<std::uint32_t> result;
  result.reserve(assays.size());
  for (const AssayIndex a : assays)
    result.push_back(numbers.try_emplace(levels.ofAssay[a], toIndex(numbers.size())).first->second);
  return result;
}

/// A batch of a few samples shows too little of how its ions scatter, and is only a term of the model.
Levels blocksOf(const AssayTable& assays, const Samples& structure, const Levels& batches) {
  constexpr std::size_t leastMeanSize = 4;
  if (structure.hasPlexes) return assays.levels("Fraction_Group");
  return batches.names.size() * leastMeanSize <= assays.size()
             ? batches
             : Levels::of(std::vector<std::string>(assays.size(), "all"));
}

LinearDesign designWith(const Units& units, std::size_t conditionCount,
                        std::vector<const std::vector<std::uint32_t>*> factors, const Eigen::MatrixXd& covariates) {
  std::erase_if(factors, [](const auto* levels) { return levelCount(*levels) < 2; });
  std::ranges::stable_sort(factors, {}, [](const auto* levels) { return levelCount(*levels); });
  LinearDesign design{Eigen::MatrixXd::Zero(units.size(), conditionCount), std::vector<std::uint32_t>(units.size()), 1,
                      Eigen::VectorXd::Ones(units.size())};
  for (std::size_t u = 0; u < units.size(); ++u) design.predictors(u, units.condition[u]) = 1;
  if (!factors.empty()) {
    design.groups = *factors.back();
    design.groupCount = levelCount(design.groups);
    factors.pop_back();
  }
  const Levels absorbed{std::vector<std::string>(design.groupCount), design.groups};
  for (const auto* factor : factors) {
    const Levels levels{std::vector<std::string>(levelCount(*factor)), *factor};
    if (!isNested(absorbed, levels)) appendIndicators(levels, design.predictors);
  }
  design.predictors.conservativeResize(Eigen::NoChange, design.predictors.cols() + covariates.cols());
  design.predictors.rightCols(covariates.cols()) = covariates.rowwise() - covariates.colwise().mean();
  return design;
}

bool canEstimate(const LinearDesign& design, const Contrast& contrast) {
  const stats::WeightedModel model = design.weighted(design.used);
  return std::ranges::all_of(indices(contrast.weights.rows()),
                             [&](std::uint32_t row) { return model.estimator(contrast.weights.row(row)).size() > 0; });
}

void checkNotConfounded(const Units& units, const Question& question, const Contrast& contrast,
                        const ComparisonOptions& options) {
  const std::size_t count = question.conditions.names.size();
  for (std::uint32_t c = 0; c < count; ++c) {
    if (contrast.involves(c) && std::ranges::count(units.condition, c) == 0)
      throw IncompatibleInput("The contrast " + inQuotes(contrast.name) + " cannot be tested: no sample of " +
                              inQuotes(question.conditions.names[c]) + " has values and all its factors.");
  }
  const Eigen::MatrixXd none(units.size(), 0);
  std::string cause;
  if (!canEstimate(designWith(units, count, {&units.plex, &units.batch}, units.covariates), contrast))
    cause = "the covariates " + listed(options.covariates);
  if (!canEstimate(designWith(units, count, {&units.plex, &units.batch}, none), contrast))
    cause = "the batch " + inQuotes(options.batch);
  if (!canEstimate(designWith(units, count, {&units.plex}, none), contrast)) cause = "the plex";
  if (cause.empty()) return;
  throw IncompatibleInput("The contrast " + inQuotes(contrast.name) + " is confounded with " + cause +
                          ". A difference between the conditions cannot be told from one that is due to that, and no "
                          "analysis can mend it.");
}

}  // namespace

Units Units::of(const AssayTable& assays, const std::vector<bool>& hasValues, const ComparisonOptions& options,
                Levels& conditions, Summary& summary) {
  Units units;
  units.structure = Samples::of(assays, {options.subject, {options.batch}}, summary);
  const Samples& structure = units.structure;
  const Levels given =
      options.batch.empty() ? Levels::of(std::vector<std::string>(assays.size(), "all")) : assays.levels(options.batch);
  std::vector<bool> isSample;
  for (std::size_t a = 0; a < assays.size(); ++a) isSample.push_back(conditions.ofAssay[a] != noIndex);
  const Eigen::MatrixXd covariates = covariateColumns(assays, options.covariates, isSample, summary);
  Levels independent = independentUnits(structure, conditions, covariates);
  for (std::size_t a = 0; a < assays.size(); ++a) {
    if (!hasValues[a] || given.ofAssay[a] == noIndex) independent.ofAssay[a] = noIndex;
    if (isSample[a] && independent.ofAssay[a] == noIndex)
      summary.dropped("assays with no values, or that lack their batch or a covariate", 1);
  }
  const Levels batches = mergeRepeats(given, independent.ofAssay);
  const Levels places = structure.hasPlexes ? crossed(structure.plexes, batches) : batches;

  std::vector<AssayIndex> firstAssays;
  std::map<std::uint32_t, std::uint32_t> numbers;
  std::vector<std::uint32_t> unitOfAssay(assays.size(), noIndex);
  for (AssayIndex a = 0; a < assays.size(); ++a) {
    if (independent.ofAssay[a] == noIndex) continue;
    const auto [unit, isNew] = numbers.try_emplace(independent.ofAssay[a], toIndex(numbers.size()));
    if (isNew) firstAssays.push_back(a);
    if (places.ofAssay[a] == places.ofAssay[firstAssays[unit->second]]) {
      unitOfAssay[a] = unit->second;
    } else {
      summary.dropped("assays of a sample that an earlier plex or batch has too", 1);
    }
  }
  if (firstAssays.empty())
    throw IncompatibleInput("No sample has values, a condition, and its batch and covariates in " + assays.source +
                            ".");
  units.assays = Buckets(firstAssays.size(), unitOfAssay);
  for (const AssayIndex a : firstAssays) units.condition.push_back(conditions.ofAssay[a]);
  units.subject = levelsAt(structure.subjects, firstAssays);
  if (structure.hasPlexes) units.plex = levelsAt(structure.plexes, firstAssays);
  if (!options.batch.empty()) units.batch = levelsAt(batches, firstAssays);
  units.covariates = covariates(firstAssays, Eigen::all);

  const Levels blocks = blocksOf(assays, structure, given);
  units.blocks.resize(blocks.names.size());
  for (AssayIndex a = 0; a < assays.size(); ++a) {
    if (unitOfAssay[a] == noIndex) conditions.ofAssay[a] = noIndex;
    if (unitOfAssay[a] != noIndex) units.blocks[blocks.ofAssay[a]].push_back(a);
  }
  std::erase(units.blocks, std::vector<AssayIndex>());
  summary.read("independent samples", units.size());
  summary.changed("technical replicates and repeat injections (averaged, and not counted as samples)",
                  units.assays.items().size() - units.size());
  return units;
}

LinearDesign designOf(const Units& units, std::size_t conditionCount, bool isPaired) {
  const std::vector<std::uint32_t> none;
  LinearDesign design = designWith(units, conditionCount,
                                   {&units.plex, &units.batch, isPaired ? &units.subject : &none}, units.covariates);
  design.isPaired = isPaired;
  return design;
}

LinearDesign designFor(const Units& units, const Question& question, const Contrast& contrast,
                       const ComparisonOptions& options, bool subjectsAreReal) {
  checkNotConfounded(units, question, contrast, options);
  std::vector<int> inContrast(levelCount(units.subject));
  for (std::size_t u = 0; u < units.size(); ++u)
    inContrast[units.subject[u]] += contrast.involves(units.condition[u]) ? 1 : 0;
  int partnered = 0;
  int all = 0;
  for (const int count : inContrast) {
    all += count;
    if (count > 1) partnered += count;
  }

  const std::size_t conditionCount = question.conditions.names.size();
  LinearDesign design = designOf(units, conditionCount, subjectsAreReal && 2 * partnered >= all);
  if (design.isPaired && !canEstimate(design, contrast)) {
    throw IncompatibleInput("The contrast " + inQuotes(contrast.name) +
                            " lies between subjects that have several samples each. Compare two conditions in which "
                            "each subject has one, or leave out the covariate that tells its samples apart.");
  }
  // A subject's samples in other conditions are no further replicates.
  if (subjectsAreReal && !design.isPaired && inContrast.size() < units.size()) {
    for (std::size_t u = 0; u < units.size(); ++u) design.used(u) = contrast.involves(units.condition[u]) ? 1 : 0;
  }
  if (design.weighted(design.used).freedom() < 1 || !canEstimate(design, contrast)) {
    throw IncompatibleInput("The contrast " + inQuotes(contrast.name) + " has no replicates: with " +
                            std::to_string(all) +
                            " independent samples, nothing is left to show how much samples scatter. A condition needs "
                            "two or more. Technical replicates, which share their " +
                            inQuotes(units.structure.subjectFactor) + ", count as one.");
  }
  return design;
}

}  // namespace preciquant::inference
