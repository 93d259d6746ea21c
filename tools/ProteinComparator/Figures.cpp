#include "Figures.h"

#include "preciquant/app/report/Plots.h"

namespace preciquant {

void reportComparison(const PeptideStudy& /*study*/, const inference::ComparisonResult& result,
                      const inference::ComparisonOptions& options, report::Report& page) {
  page.methods =
      "Proteins were compared from their ions, by a weighted linear model of " + result.model +
      ". Variances were moderated across proteins (Smyth 2004), and included any disagreement between a protein's "
      "peptides. Which ions were detected counted as further evidence." +
      (options.centres ? " Log fold changes were centred on their mode." : "") +
      (options.leastFoldChange > 1 ? " The tests were against a fold change of " +
                                         formatNumber(options.leastFoldChange) + " (McCarthy and Smyth 2009)."
                                   : "") +
      " The p-values were adjusted within each contrast by the method of Benjamini and Hochberg.";
  report::Figure volcano{"Volcano plot", "", {"log2 fold change"}, {"-log10 p-value"}};
  for (const inference::ContrastResult& contrast : result.contrasts) {
    report::View& view = volcano.views.emplace_back(report::View{contrast.name, {{"Others"}, {"q-value under 5%"}}});
    for (const inference::ProteinTest& test : contrast.tests)
      view.series[test.qValue < 0.05 ? 1 : 0].add(test.log2FoldChange, -std::log10(test.pValue),
                                                  result.proteins.proteins[test.protein]);
  }
  page.figures.push_back(std::move(volcano));
}

}  // namespace preciquant
