#include "Figures.h"

#include <map>

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/assess/Precision.h"
#include "preciquant/methods/quality/Deviations.h"
#include "preciquant/methods/quality/ReplicateScatter.h"
namespace preciquant {
namespace {

using report::Figure;
using report::Series;
using response::Axis;
using Deviations = std::vector<std::vector<quality::Deviation>>;

report::Texts runNames(const IonTable& table) {
  report::Texts names;
  for (const Column& column : table.columns) names.push_back(column.run);
  return names;
}

void addHeatMap(const IonTable& table, const response::CorrectionResult& result, report::Report& page) {
  constexpr int bins = 100;
  double from = missing;
  double to = missing;
  for (const double rt : table.measurements.rt) {
    from = std::fmin(from, rt);
    to = std::fmax(to, rt);
  }
  if (!(to > from)) return;
  report::HeatMap map{"Response (log2)", from / 60, to / 60};
  // A stretch counts as measured where the run has an ion within two bins.
  map.rows.assign(result.runs.size(), std::vector(bins, missing));
  for (std::size_t m = 0; m < table.measurements.size(); ++m) {
    if (isMissing(table.measurements.rt[m] + table.measurements.intensity[m])) continue;
    const int own = static_cast<int>((table.measurements.rt[m] - from) / (to - from) * bins);
    std::vector<double>& row = map.rows[table.measurements.column[m]];
    std::fill(row.begin() + std::max(0, own - 2), row.begin() + std::min(bins, own + 3), 0);
  }
  for (std::size_t r = 0; r < result.runs.size(); ++r) {
    for (int bin = 0; bin < bins; ++bin)
      map.rows[r][bin] +=
          result.runs[r].scale + result.runs[r].curves[Axis::RetentionTime](std::lerp(from, to, (bin + 0.5) / bins));
  }
  page.figures.push_back({"Response by run and time",
                          "What was divided out, in 100 bins of time. An even band is a difference in loading. Colour "
                          "that changes along a run is drift. Grey is where the run has no ions.",
                          {"Retention time (min)"},
                          {"Run", runNames(table)},
                          {},
                          {},
                          std::move(map)});
}

Figure ratioFigure(const IonTable& table, const response::CorrectionResult& result, const Deviations& deviations,
                   Axis axis, std::size_t most) {
  const bool isTime = axis == Axis::RetentionTime;
  const std::vector<double>& positions = isTime ? table.measurements.rt : table.measurements.mz;
  const double unit = isTime ? 60 : 1;
  Figure figure{isTime ? "Each run's ratios over time" : "Each run's ratios over m/z",
                "Each ion against its mean in all runs, before correction. The line is the run's scale plus its term "
                "on this axis, and "
                "should follow the middle of the cloud. Thinned to at most " +
                    std::to_string(most) + " ions a run.",
                {isTime ? "Retention time (min)" : "m/z"},
                {"Ratio (log2)"}};
  std::size_t points = 0;
  for (std::size_t run = 0; run < deviations.size(); ++run) {
    Series ratios{"Ions"};
    for (const std::uint32_t k : report::evenSample(deviations[run].size(), most))
      ratios.add(positions[deviations[run][k].measurement] / unit, deviations[run][k].before);
    const response::RunResponse& model = result.runs[run];
    Series fit{"Fitted response", Series::Style::Line};
    const std::size_t nodes = model.curves[axis].empty() ? 2 : most / 4;
    for (std::size_t k = 0; k < nodes && !ratios.x.empty(); ++k) {
      const double x = std::lerp(std::ranges::min(ratios.x), std::ranges::max(ratios.x),
                                 static_cast<double>(k) / static_cast<double>(nodes - 1));
      fit.add(x, model.scale + model.curves[axis](x * unit));
    }
    points += ratios.x.size();
    figure.views.push_back({table.columns[run].run, {std::move(ratios), std::move(fit)}});
  }
  if (points == 0) figure.views.clear();
  return figure;
}

void addCvByPeptides(const Study& study, const response::CorrectionResult& result, const rollup::RollupOptions& rollup,
                     report::Report& page) {
  const auto [sets, areConditions] = quality::replicateSets(study.layout.assays, study.conditions);
  if (!areConditions)
    page.unchecked.emplace_back("No condition has replicates, so the CVs include real differences between samples.");
  Figure figure{"Protein CV by number of peptides",
                areConditions ? "The median CV within conditions." : "The median CV over all samples.",
                {"Unique peptides"},
                {"CV (%)"},
                {{}}};
  for (const std::vector<double>* intensity : {&study.table.measurements.intensity, &result.intensity}) {
    const PeptideMatrix peptides =
        sumPeptides(study.table, *intensity, study.annotation, study.layout, PeptideLevel::Ion);
    const ProteinMatrix proteins =
        rollup::rollUp(peptides, study.annotation.groups, study.layout.assays.names(), rollup).proteins;
    Series& series = figure.views[0].series.emplace_back(
        Series{intensity == &result.intensity ? "After" : "Before", Series::Style::Bars});
    for (const auto& bin : assess::measurePrecision(proteins, {"", sets, study.conditions, {}}, {}).byPeptides) {
      if (std::ranges::count(figure.x.categories, bin.peptides) == 0) figure.x.categories.push_back(bin.peptides);
      series.add(
          static_cast<double>(std::ranges::find(figure.x.categories, bin.peptides) - figure.x.categories.begin()),
          100 * bin.medianCv, std::to_string(bin.proteins) + " proteins");
    }
  }
  if (!figure.x.categories.empty()) page.figures.push_back(std::move(figure));
}

std::string termName(Axis axis, double width) {
  constexpr response::PerAxis<std::string_view> names{{"time", "m/z", "charge", "ion level"}};
  if (axis == Axis::Charge || axis == Axis::Level) return std::string(names[axis]);
  return std::string(names[axis]) + " " + formatNumber(width) + (axis == Axis::Mz ? "" : " s");
}

Figure chosenTerms(const response::CorrectionResult& result) {
  std::map<std::pair<Axis, double>, std::map<std::size_t, bool>> runsOfTerm;
  for (std::size_t run = 0; run < result.runs.size(); ++run) {
    for (const response::ChosenTerm& term : result.runs[run].terms) runsOfTerm[{term.axis, -term.width}][run] = true;
  }
  Figure figure{"What cross-validation chose",
                "A term is kept in a run only if it predicts held-out peptides better.",
                {"Term, with its width", {"scale only"}},
                {"Runs"}};
  std::vector counts{
      static_cast<double>(std::ranges::count_if(result.runs, [](const auto& run) { return run.terms.empty(); }))};
  for (const auto& [term, runs] : runsOfTerm) {
    figure.x.categories.push_back(termName(term.first, -term.second));
    counts.push_back(static_cast<double>(runs.size()));
  }
  figure.views.push_back({"", {report::byCategory("", Series::Style::Bars, counts)}});
  return figure;
}

void addRunTable(const IonTable& table, const response::CorrectionResult& result, const Deviations& deviations,
                 report::Report& page) {
  report::Table runs{"Runs",
                     {"Run", "Ions in the fit", "Scale (log2)", "Scatter before (log2)", "Scatter after (log2)"},
                     {},
                     "Scatter is the robust SD of a sample of the run's ions about their means."};

  for (std::size_t run = 0; run < deviations.size(); ++run) {
    std::vector<double> before;
    std::vector<double> after;
    for (const quality::Deviation& deviation : deviations[run]) {
      before.push_back(deviation.before);
      after.push_back(deviation.after);
    }

    runs.rows.push_back(
        {{table.columns[run].run, std::to_string(result.runs[run].sharedIons), report::cell(result.runs[run].scale),
          report::cell(stats::robustSd(before)), report::cell(stats::robustSd(after))}});
  }
  page.tables.push_back(std::move(runs));
}

std::string termsText(const std::vector<Axis>& terms) {
  constexpr response::PerAxis<const char*> words{{"retention time", "m/z", "charge", "ion level"}};
  std::vector<std::string> named;
  for (const Axis axis : terms) named.emplace_back(words[axis]);
  return named.empty() ? "" : ", plus those smooth terms in " + join(named, ", ") + " that cross-validation accepted";
}

std::string methodsText(const response::CorrectionOptions& options, const rollup::RollupOptions& rollup) {
  std::string text = "Intensities were not corrected.";
  if (options.method == response::Method::Median)
    text = "Each run was scaled by the median ratio of its ions to their mean levels.";
  if (options.method == response::Method::Pairwise)
    text = "The instrumental response was corrected by a sliding median of the ion ratios to a reference run, within " +
           formatNumber(options.window) + " s to each side (Lyutvinskiy et al. 2013).";
  if (options.method == response::Method::Joint)
    text = "The instrumental response of each run (Lyutvinskiy et al. 2013) was fitted robustly to " +
           std::string(options.reference != nullptr ? "the ion levels of a saved reference"
                                                    : "ion levels estimated from all runs") +
           ", as a scale that was set by the proteins that change least" + termsText(options.terms) +
           ", and was divided out.";
  return text + " Proteins with at least " + std::to_string(rollup.leastPeptides) +
         " unique peptides were quantified by " +
         (rollup.method == rollup::ProteinMethod::RobustFit ? "a precision-weighted robust fit of their ions."
                                                            : "the median ion ratios of each pair of samples.") +
         (rollup.keepsOxidised ? "" : " Oxidised and deamidated forms were left out.");
}

}  // namespace

void reportCorrection(const Study& study, const response::CorrectionResult& result,
                      const response::CorrectionOptions& options, const rollup::RollupOptions& rollup,
                      report::Report& page) {
  const std::size_t most = std::clamp<std::size_t>(150000 / result.runs.size(), 100, 2000);
  const Deviations deviations = quality::sampleDeviations(study.table, result.intensity, 2000);
  addHeatMap(study.table, result, page);
  for (const Axis axis : {Axis::RetentionTime, Axis::Mz}) {
    if (Figure figure = ratioFigure(study.table, result, deviations, axis, most); !figure.views.empty())
      page.figures.push_back(std::move(figure));
  }
  addCvByPeptides(study, result, rollup, page);
  if (options.method == response::Method::Joint) page.figures.push_back(chosenTerms(result));
  addRunTable(study.table, result, deviations, page);
  if (options.method == response::Method::Joint || options.method == response::Method::Pairwise)
    page.unchecked.emplace_back(
        "The CVs are of the ions that shaped the fit. With few runs and few ions, held-out ions scatter more.");
  page.methods = methodsText(options, rollup);
}

}  // namespace preciquant
