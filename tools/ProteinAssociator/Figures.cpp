#include "Figures.h"

#include "preciquant/app/report/Plots.h"
#include "preciquant/app/report/StudyFigures.h"
#include "preciquant/core/base/Text.h"
namespace preciquant {
using inference::Association;

void reportAssociations(const ProteinMatrix& matrix, const inference::AssociationResult& result,
                        const inference::AssociationOptions& options, report::Report& page) {
  const bool hasLevels = result.hasTwoLevels;
  const std::string byBatch =
      hasLevels ? " by differences within each " : " in a mixed model with a random intercept for each ";
  page.methods = "Log2 protein abundances were tested against " + options.outcome +
                 (result.hasBatches ? byBatch + options.batch + " (Herbrich et al. 2013)" : " by linear regression") +
                 (options.covariates.empty() ? "" : ", adjusted for " + join(options.covariates, ", ")) +
                 (options.moderate ? ", with moderated variances" : "") +
                 (result.hasReplicates ? ". Technical replicates were averaged" : "") +
                 ". The p-values were adjusted by the method of Benjamini and Hochberg.";
  std::vector<Association> sorted = result.proteins;
  std::ranges::stable_sort(sorted, {},
                           [](const Association& protein) { return isMissing(protein.pValue) ? 2 : protein.pValue; });
  report::Figure volcano{
      "Volcano plot", "The estimate is " + result.estimateMeaning + ".", {"Estimate"}, {"-log10 p-value"}, {{}}};
  report::Explorer explorer{
      .header = {"Gene", "Protein", "Samples", "Estimate", "Standard error", "p-value", "q-value", "Status"},
      .caption = "Click a row for that protein's values, or a heading to sort.",
      .x = {options.outcome}};
  std::vector<double> pValues;
  for (const Association& protein : sorted) {
    const std::string& name = matrix.proteins[protein.protein];
    const std::string gene = matrix.descriptions.of(name).gene;
    report::addToVolcano(protein.estimate, protein.pValue, protein.qValue, gene.empty() ? name : gene,
                         volcano.views.front());
    pValues.push_back(protein.pValue);
    explorer.rows.push_back(
        {{gene, name, std::to_string(protein.n), report::cell(protein.estimate), report::cell(protein.standardError),
          report::cell(protein.pValue), report::cell(protein.qValue), protein.status},
         protein.protein});
  }
  page.figures.push_back(std::move(volcano));
  page.figures.push_back(report::pValueFigure({report::pValueView("", pValues)}));
  Levels levels{hasLevels ? result.levelNames : report::Texts{""}, {}};
  for (const double outcome : result.outcomeOfAssay)
    levels.ofAssay.push_back(isMissing(outcome) ? noIndex : toIndex(hasLevels && outcome == 1 ? 1 : 0));
  report::addProfiles(matrix, nullptr, !hasLevels && result.hasBatches ? result.batches : levels,
                      hasLevels ? std::span<const double>() : result.outcomeOfAssay, explorer);
  page.explorer = std::move(explorer);
}

}  // namespace preciquant
