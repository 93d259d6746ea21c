#include <algorithm>
#include <cmath>

#include "Checks.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Samples.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::quality {
namespace {

/// Adjusted for the number of levels, so that chance gives about 0.
double explainedShare(std::span<const double> values, const Levels& levels) {
  std::vector<stats::WeightedValue> sums(levels.names.size(), {0, 0});
  stats::WeightedValue all{0, 0};
  double squares = 0;
  for (std::size_t a = 0; a < values.size(); ++a) {
    if (levels.ofAssay[a] == noIndex || isMissing(values[a])) continue;
    for (stats::WeightedValue* sum : {&all, &sums[levels.ofAssay[a]]}) *sum = {sum->value + values[a], sum->weight + 1};
    squares += stats::square(values[a]);
  }
  double within = squares;
  double freedom = all.weight;
  for (const auto& [sum, count] : sums) {
    within -= count > 0 ? sum * sum / count : 0;
    freedom -= count > 0 ? 1 : 0;
  }
  return freedom < 2 ? missing
                     : 1 - within / freedom / ((squares - stats::square(all.value) / all.weight) / (all.weight - 1));
}

template <class Share>
double meanOverProteins(const AbundanceMatrix& profiles, const Share& shareOf) {
  std::vector<double> shares;
  for (const auto& row : profiles.rowwise())
    shares.push_back(shareOf(std::span(row.data(), static_cast<std::size_t>(row.size()))));
  return stats::mean(shares);
}

void compareShares(const std::string& factor, double share, double ofConditions, const std::string& option,
                   Summary& summary) {
  if (!(share > std::max(0.2, ofConditions))) return;
  summary.flag("", "batch_effect",
               inQuotes(factor) + " explains " + formatPercent(share) +
                   " of a protein's variance on average, and the conditions " +
                   formatPercent(std::max(0.0, ofConditions)) + ". Test with " + option + " " + factor + ".");
}

void flagConfounded(const std::string& factor, Summary& summary) {
  summary.flag("", "confounded",
               "The conditions are confounded with " + inQuotes(factor) +
                   ". What that did to the samples will pass for a difference between the conditions.");
}

}  // namespace

std::vector<std::string> batchFactors(const AssayTable& assays) {
  std::vector<std::string> factors = assays.factorNames;
  std::erase_if(factors, [](const std::string& factor) {
    const std::string name = looseName(factor);
    return !contains(name, "batch") && !contains(name, "plate") &&
           !isOneOf(name, "lab|laboratory|operator|instrument|column|date|rundate|commentinstrument");
  });
  return factors;
}

void checkTechnicalFactors(const AbundanceMatrix& profiles, const AssayTable& assays, const Levels& conditions,
                           Summary& summary) {
  const double ofConditions =
      meanOverProteins(profiles, [&](std::span<const double> row) { return explainedShare(row, conditions); });
  for (const std::string& factor : batchFactors(assays)) {
    const Levels batches = assays.levels(factor);
    if (batches.names.size() < 2 || 2 * batches.names.size() > assays.size()) continue;
    if (isNested(batches, conditions)) {
      flagConfounded(factor, summary);
    } else {
      compareShares(
          factor, meanOverProteins(profiles, [&](std::span<const double> row) { return explainedShare(row, batches); }),
          ofConditions, "-batch", summary);
    }
  }
  const auto factor = assays.findFactor({"Run_Order", "Injection_Order", "Acquisition_Order", "Order"});
  if (!factor) return;
  std::vector<double> order;
  for (const std::string& text : assays.values(*factor)) order.push_back(parseDouble(text).value_or(missing));
  const auto count = static_cast<double>(stats::countKnown(order));
  if (count < 6) return;
  // Conditions that were run one after the other explain at least this much of the order.
  if (explainedShare(order, conditions) > 0.6) return flagConfounded(*factor, summary);
  const auto linearShare = [&](std::span<const double> row) {
    return 1 - (1 - stats::square(stats::pearson(order, row))) * (count - 1) / (count - 2);
  };
  compareShares(*factor, meanOverProteins(profiles, linearShare), ofConditions, "-covariates", summary);
}

}  // namespace preciquant::quality
