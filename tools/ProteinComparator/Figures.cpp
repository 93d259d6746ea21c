#include "Figures.h"

#include <cmath>

#include "preciquant/app/report/Plots.h"
#include "preciquant/app/report/StudyFigures.h"
#include "preciquant/core/base/Text.h"

namespace preciquant {
namespace {

std::string methodsText(const inference::ComparisonResult& result, const inference::ComparisonOptions& options,
                        bool hasIons) {
  return std::string("Proteins were compared") + (hasIons ? " from their ions," : "") +
         " by a weighted linear model of " + result.model + ". Variances were moderated across proteins (Smyth 2004)" +
         (hasIons ? ", and included any disagreement between a protein's peptides" : "") +
         ". Which values were detected counted as further evidence." +
         (options.centres ? " Log fold changes were centred on their mode." : "") +
         (options.leastFoldChange > 1 ? " The tests were against a fold change of " +
                                            formatNumber(options.leastFoldChange) + " (McCarthy and Smyth 2009)."
                                      : "") +
         " The p-values were adjusted within each contrast by the method of Benjamini and Hochberg.";
}

}  // namespace

void reportComparison(const PeptideMatrix* ions, const inference::ComparisonResult& result,
                      const inference::ComparisonOptions& options, report::Report& page) {
  constexpr std::size_t mostTests = 30000;
  const std::size_t most = mostTests / result.contrasts.size();
  const ProteinMatrix& proteins = result.proteins;
  page.methods = methodsText(result, options, ions != nullptr);
  const std::string thinned = report::thinningNote(result.contrasts.front().tests.size(), most,
                                                   "proteins of each contrast, with the strongest evidence,");
  report::Figure volcano{"Volcano plot",
                         "To the right is higher in the contrast's first condition." + thinned,
                         {"log2 fold change"},
                         {"-log10 p-value"}};
  report::Explorer explorer{.header = {"Gene", "Protein", "Contrast", "log2 fold change", "p-value", "q-value",
                                       "Peptides", "Status", "Description"},
                            .caption = "Click a row for that protein's values, or a heading to sort." + thinned};
  std::vector<report::View> histograms;
  for (const inference::ContrastResult& contrast : result.contrasts) {
    report::View view{contrast.name};
    std::vector<double> pValues;
    for (const inference::ProteinTest& test : contrast.tests) {
      pValues.push_back(test.pValue);
      if (pValues.size() > most) continue;
      const std::string& name = proteins.proteins[test.protein];
      const Description about = proteins.descriptions.of(name);
      report::addToVolcano(test.log2FoldChange, test.pValue, test.qValue, about.gene.empty() ? name : about.gene, view);
      explorer.rows.push_back(
          {{about.gene, name, contrast.name, report::cell(test.log2FoldChange), report::cell(test.pValue),
            report::cell(test.qValue), ions == nullptr ? "" : std::to_string(proteins.peptideCounts[test.protein]),
            contrast.statusOf(test), about.text},
           test.protein});
    }
    if (!contrast.caseName.empty()) volcano.views.push_back(std::move(view));
    histograms.push_back(report::pValueView(contrast.name, pValues));
  }
  if (volcano.views.size() == 1) volcano.title += ": " + volcano.views.front().name;
  if (!volcano.views.empty()) page.figures.push_back(std::move(volcano));
  page.figures.push_back(report::pValueFigure(std::move(histograms)));
  report::addProfiles(proteins, ions, result.conditions, {}, explorer);
  page.explorer = std::move(explorer);
}

}  // namespace preciquant
