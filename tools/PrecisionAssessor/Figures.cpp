#include "Figures.h"

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/stats/Descriptive.h"
namespace preciquant {
namespace {

using report::Figure;
using report::Series;

Figure pairedCvs(const assess::Comparison& comparison) {
  constexpr std::size_t most = 5000;
  Series proteins;
  for (const std::uint32_t p : report::evenSample(comparison.firstCv.size(), most)) {
    if (comparison.firstCv[p] > 0 && comparison.secondCv[p] > 0)
      proteins.add(100 * comparison.firstCv[p], 100 * comparison.secondCv[p]);
  }
  Series equal{"Equal", Series::Style::Guide};
  if (!proteins.x.empty()) equal.x = equal.y = {std::ranges::min(proteins.x), std::ranges::max(proteins.x)};
  return {comparison.second + " against " + comparison.first,
          "One point a protein. Below the line, " + comparison.second + " is the more precise." +
              report::thinningNote(comparison.firstCv.size(), most, "proteins"),
          {"CV in " + comparison.first + " (%)", {}, true},
          {"CV in " + comparison.second + " (%)", {}, true},
          {{"", {proteins, equal}}}};
}

void addSources(const report::Texts& inputs, const std::vector<assess::VarianceSources>& sources,
                report::Report& page) {
  Figure figure{"Variance components",
                "The share of the leading principal components that each factor of the design explains.",
                {"Factor"},
                {"Share of the variance (%)"},
                {{}}};
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (figure.x.categories.empty()) figure.x.categories = sources[i].factors;
    if (!sources[i].factors.empty() && sources[i].factors == figure.x.categories) {
      figure.views[0].series.push_back(report::byCategory(inputs[i], Series::Style::Bars, sources[i].shares, 100));
    } else {
      page.unchecked.push_back("Variance components of " + inputs[i] + ": too few proteins are in all samples.");
    }
  }
  if (!figure.x.categories.empty()) page.figures.push_back(std::move(figure));
}

}  // namespace

void reportPrecision(const report::Texts& inputs, const report::Texts& assays,
                     const std::vector<assess::Precision>& precisions,
                     const std::vector<assess::Comparison>& comparisons,
                     const std::vector<assess::VarianceSources>& sources, report::Report& page) {
  const bool isGeneralized = !precisions.front().generalizedCv.empty();
  Figure cvs{"CV distributions",
             "The further left a curve rises, the more precise the result. The worst 1% are not drawn.",
             {isGeneralized ? "Generalized CV (%)" : "CV (%)"},
             {"Proteins with at most this CV (%)"},
             {{}}};
  Figure drifts{"Drift by sample",
                "The proteins' mean deviation from their median over the sample's replicates.",
                {"Sample", assays},
                {"Drift (%)"},
                {{}}};
  report::Table overview{"Overview", {"Input", "Proteins", "Median CV (%)", "Replicates needed"}};
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const assess::Precision& precision = precisions[i];
    cvs.views[0].series.push_back(report::cumulative(inputs[i], precision.decisiveCv(), 100));
    Series& drift = drifts.views[0].series.emplace_back(Series{inputs[i]});

    for (const assess::Drift& sample : precision.drift) {
      drift.add(sample.assay, 100 * sample.mean);
    }

    overview.rows.push_back(
        {{inputs[i], std::to_string(stats::countKnown(precision.cv)), report::cell(100 * stats::median(precision.cv)),
          report::cell(precision.replicatesNeeded)}});
  }
  page.figures.push_back(std::move(cvs));
  for (const assess::Comparison& comparison : comparisons) page.figures.push_back(pairedCvs(comparison));
  addSources(inputs, sources, page);
  page.figures.push_back(std::move(drifts));
  page.tables.push_back(std::move(overview));
  page.methods = std::string("Precision was measured as each protein's ") + (isGeneralized ? "generalized " : "") +
                 "coefficient of variation, the median over the sets of replicates (Li et al. 2015)." +
                 (comparisons.empty() ? "" : " Results were compared by a two-sided sign test of their paired CVs.");
}

}  // namespace preciquant
