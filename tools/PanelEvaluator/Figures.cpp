#include "Figures.h"

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/base/Text.h"
namespace preciquant {
namespace {

using report::Figure;
using report::Series;

Figure scoreFigure(const std::string& input, const report::Texts& assays, const assess::Scores& scores,
                   const assess::ClassLabels& labels, bool isHeldOut) {
  report::Texts classes(assays.size(), labels.assays.empty() ? "Class unknown" : "");
  for (std::size_t k = 0; k < labels.assays.size(); ++k)
    classes[labels.assays[k]] = labels.isPositive[k] ? labels.positive : labels.negative;
  const Levels levels = Levels::of(classes);
  std::vector<double> places;
  for (std::size_t a = 0; a < assays.size(); ++a) {
    constexpr double goldenRatio = 0.618034;  // Spreads the points evenly, with no random numbers.
    places.push_back(levels.ofAssay[a] + 0.5 * (std::fmod(static_cast<double>(a) * goldenRatio, 1) - 0.5));
  }
  std::vector<Series> series = report::byLevel(levels, places, scores.values, assays);
  series.push_back({"Threshold", Series::Style::Guide, {-0.5, static_cast<double>(levels.names.size()) - 0.5}, {0, 0}});
  return {"Scores by class: " + input,
          isHeldOut ? "Each sample's mean score in the splits that held it out."
                    : "Each sample's score under the saved model.",
          {"Class", levels.names},
          {"Score"},
          {{"", series}}};
}

void addPerformance(const report::Texts& inputs, const std::vector<assess::Evaluation>& evaluations,
                    report::Report& page) {
  Figure roc{
      "ROC curves", "Of samples that had no part in training.", {"False positives (%)"}, {"True positives (%)"}, {{}}};
  Figure sizes{
      "p-value against panel size",
      "The same samples chose the proteins, so this is optimistic. It shows only where more proteins stop helping.",
      {"Proteins in each direction"},
      {"-log10 p-value"},
      {{}}};
  for (std::size_t i = 0; i < evaluations.size(); ++i) {
    const assess::Evaluation& evaluation = evaluations[i];
    Series& curve = roc.views[0].series.emplace_back(
        Series{inputs[i] + ", AUC " + formatNumber(evaluation.auc.value, 2), Series::Style::Line});
    for (const std::uint32_t k : report::evenSample(evaluation.roc.size(), 1000))
      curve.add(100 * evaluation.roc[k].first, 100 * evaluation.roc[k].second);
    Series bySize{inputs[i], Series::Style::Line};
    for (std::size_t k = 0; k < evaluation.pValueBySize.size(); ++k)
      bySize.add(static_cast<double>(k + 1), -std::log10(evaluation.pValueBySize[k]));
    if (!bySize.x.empty()) sizes.views[0].series.push_back(std::move(bySize));
  }
  roc.views[0].series.push_back({"Chance", Series::Style::Guide, {0, 100}, {0, 100}});
  page.figures.push_back(std::move(roc));
  if (!sizes.views[0].series.empty()) page.figures.push_back(std::move(sizes));
}

}  // namespace

void reportClassifiers(const report::Texts& inputs, const report::Texts& assays,
                       const std::vector<assess::Scores>& scores, const assess::ClassLabels& labels,
                       const std::vector<assess::Evaluation>& evaluations, const assess::EvaluationOptions* options,
                       report::Report& page) {
  if (evaluations.empty()) {
    page.unchecked.emplace_back("The classes are unknown, so the scores cannot be judged.");
  } else {
    addPerformance(inputs, evaluations, page);
  }
  for (std::size_t i = 0; i < inputs.size(); ++i)
    page.figures.push_back(scoreFigure(inputs[i], assays, scores[i], labels, options != nullptr));
  page.methods = "Samples were scored with a classifier that had been fixed beforehand.";
  if (options == nullptr) return;
  page.methods = (options->kind == Classifier::Kind::Logistic
                      ? "A logistic regression (Li et al. 2015)"
                      : "A classifier from up to " + std::to_string(options->panelSize) +
                            " most correlated and as many most anti-correlated proteins (Lyutvinskiy et al. 2013)") +
                 " was evaluated in " + std::to_string(options->splits) + " random splits, each holding out " +
                 formatPercent(options->testShare) +
                 " of the subjects. Proteins were chosen and scaled within each split.";
}

}  // namespace preciquant
