#include "Figures.h"

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/base/Text.h"
namespace preciquant {
namespace {

using inference::Association;
using report::Series;

void addOverview(const ProteinMatrix& matrix, const std::vector<Association>& tested, const std::string& meaning,
                 report::Report& page) {
  std::vector<Series> volcano{{"Others"}, {"q-value under 5%"}};
  std::vector<double> pValues;
  for (const Association& protein : tested) {
    volcano[protein.qValue < 0.05 ? 1 : 0].add(protein.estimate, -std::log10(std::max(protein.pValue, 1e-300)),
                                               matrix.proteins[protein.protein]);
    pValues.push_back(protein.pValue);
  }
  constexpr std::size_t bins = 20;
  const double even = static_cast<double>(tested.size()) / bins;
  page.figures.push_back(
      {"Volcano plot", "The estimate is " + meaning + ".", {"Estimate"}, {"-log10 p-value"}, {{"", volcano}}});
  page.figures.push_back(
      {"p-values",
       "Expect a level floor, with a peak at 0 for true effects. A slope or a hump means that the model does not fit.",
       {"p-value"},
       {"Proteins"},
       {{"",
         {report::histogram("", pValues, 0, 1, bins),
          {"With no effects", Series::Style::Guide, {0, 1}, {even, even}}}}}});
  const auto high = static_cast<double>(std::ranges::count_if(pValues, [](double p) { return p > 0.8; }));
  if (tested.size() >= 100 && high > 0.3 * static_cast<double>(tested.size()))
    page.attention.emplace_back(
        "Over 30% of the p-values are above 0.8, where 20% are expected. A factor may be missing from the model.");
}

}  // namespace

void reportAssociations(const ProteinMatrix& matrix, const inference::AssociationResult& result,
                        const inference::AssociationOptions& options, report::Report& page) {
  constexpr std::size_t topCount = 30;
  const bool hasLevels = result.hasTwoLevels;
  const std::string byBatch =
      hasLevels ? " by differences within each " : " in a mixed model with a random intercept for each ";
  page.methods = "Log2 protein abundances were tested against " + options.outcome +
                 (result.hasBatches ? byBatch + options.batch + " (Herbrich et al. 2013)" : " by linear regression") +
                 (options.covariates.empty() ? "" : ", adjusted for " + join(options.covariates, ", ")) +
                 (options.moderate ? ", with moderated variances" : "") +
                 (result.hasReplicates ? ". Technical replicates were averaged" : "") +
                 ". The p-values were adjusted by the method of Benjamini and Hochberg.";
  std::vector<Association> tested = result.proteins;
  std::erase_if(tested, [](const Association& protein) { return isMissing(protein.pValue); });
  if (tested.empty()) {
    page.attention.emplace_back("No protein could be tested.");
    return;
  }
  std::ranges::stable_sort(tested, {}, &Association::pValue);
  addOverview(matrix, tested, result.estimateMeaning, page);

  report::Figure figure{"The top proteins",
                        "One colour a plex or batch. A real association shows within each of them." +
                            std::string(hasLevels ? " The case is 1, and the control 0." : ""),
                        {"Abundance (log2)"},
                        {options.outcome}};
  report::Table table{"The smallest p-values",
                      {"Protein", "Samples", "Estimate", "Standard error", "p-value", "q-value"}};
  for (const Association& protein : std::span(tested).first(std::min(topCount, tested.size()))) {
    const std::string& name = matrix.proteins[protein.protein];
    std::vector<double> logs;
    for (const double value : matrix.values.row(protein.protein)) logs.push_back(std::log2(value));
    figure.views.push_back({name, report::byLevel(result.batches, logs, result.outcomeOfAssay, matrix.assays)});
    table.rows.push_back(
        {{name, std::to_string(protein.n), report::cell(protein.estimate), report::cell(protein.standardError),
          report::cell(protein.pValue), report::cell(protein.qValue)}});
  }
  page.figures.push_back(std::move(figure));
  page.tables.push_back(std::move(table));
}

}  // namespace preciquant
