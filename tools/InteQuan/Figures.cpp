#include "Figures.h"

#include <map>
#include <set>

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/stats/Descriptive.h"
namespace preciquant {
namespace {

using intequan::Method;
using report::Series;

void addDrift(const intequan::MethodComparison& comparison, const intequan::SamplePlan& plan, report::Report& page) {
  const bool hasReplicates = comparison.hasReplicates;
  if (!hasReplicates)
    page.unchecked.emplace_back(
        "The design has no technical replicates, so drift and CVs include real differences between samples.");

  const bool hasOrder = stats::countKnown(plan.runOrder) == plan.runOrder.size();
  std::vector<Series> drifts;
  report::Texts cvs;
  const std::map<Method, std::string> names{
      {Method::Raw, "Raw"}, {Method::SisQuan, "SISQuan"}, {Method::Epn, "EPN"}, {Method::InteQuan, "InteQuan"}};
  for (const auto& [method, precision, obstacle] : comparison.methods) {
    const std::string& name = names.at(method);
    if (!precision) {
      page.unchecked.push_back(name + ": " + obstacle);
      continue;
    }
    Series& series = drifts.emplace_back(Series{name});
    for (const assess::Drift& drift : precision->drift)
      series.add(hasOrder ? plan.runOrder[drift.assay] : drift.assay + 1, 100 * drift.mean, plan.names[drift.assay]);
    cvs.push_back(name + " " + formatPercent(stats::median(precision->cv)));
  }
  page.figures.push_back({"Drift under the four methods",
                          std::string("The targets' mean deviation from their median over ") +
                              (hasReplicates ? "the sample's replicates" : "all samples") +
                              ". A good method stays near 0. ",
                          {hasOrder ? "Run order" : "Sample, in the order of the design"},
                          {"Drift (%)"},
                          {{"All methods", drifts}}});
  for (const Series& series : drifts) page.figures.back().views.push_back({series.name, {series}});
  page.results.push_back("Median CV of the targets: " + join(cvs, ", ") +
                         ". Where these data also gave the constants, that flatters EPN and InteQuan.");
}

void addAgreement(const intequan::Quantification& result, const NormalizerLimits& limits, report::Report& page) {
  const report::Texts& samples = result.proteins.assays;
  const double last = static_cast<double>(samples.size()) - 0.5;
  const auto guide = [&](const std::string& name, double y) {
    return Series{name, Series::Style::Guide, {-0.5, last}, {y, y}};
  };
  page.figures.push_back(
      {"Agreement of the normalisers",
       "The SD of a sample's normalisers, each over its constant. Above the limit they disagree, and the sample's "
       "factor is doubtful.",
       {"Sample", samples},
       {"SD (log2)"},
       {{"", {report::byCategory("", Series::Style::Points, result.spreads), guide("Limit", limits.largestSpread)}}}});
  page.figures.push_back({"Normalisation factors",
                          "What each sample's values were divided by.",
                          {"Sample", samples},
                          {"Factor"},
                          {{"",
                            {report::byCategory("", Series::Style::Points, result.factors),
                             guide("Calibrated range", limits.lowestFactor), guide("", limits.highestFactor)}}}});
}

void addFlags(const intequan::Quantification& result, report::Report& page) {
  constexpr std::size_t most = 2000;
  report::Table flags{"Quality flags",
                      {"Sample", "Protein", "Flag", "Reason"},
                      {},
                      report::thinningNote(result.flags.size(), most, "flags")};

  for (const intequan::Flag& flag : result.flags) {
    const std::string& sample = result.proteins.assays[flag.assay];

    if (flags.rows.size() < most)
      flags.rows.push_back({{sample, flag.protein == noIndex ? "all" : result.proteins.proteins[flag.protein],
                             std::string(flag.name), flag.reason}});
  }

  page.tables.push_back(std::move(flags));
}

}  // namespace

void reportPanel(const Panel& panel, const intequan::SamplePlan& plan, const intequan::MethodComparison& comparison,
                 const intequan::Quantification& result, intequan::Method method, report::Report& page) {
  addDrift(comparison, plan, page);
  if (usesNormalizers(method)) addAgreement(result, usesRatios(method) ? panel.ratioLimits : panel.areaLimits, page);
  addFlags(result, page);
  page.methods =
      std::string("Proteins were quantified by ") +
      (usesRatios(method) ? "the ratio of endogenous to labelled peak areas" : "the endogenous peak areas") +
      (panel.rule == TransitionRule::Strongest ? " of one transition each"
                                               : " of their transitions that showed no interference") +
      (usesNormalizers(method) ? ", divided by the median of the normalising proteins " +
                                     join(panel.normalizers(), ", ") + ", each relative to its calibrated constant"
                               : "") +
      " (Li et al. 2015).";
}

void reportRanking(const std::vector<intequan::Candidate>& ranking, report::Report& page) {
  constexpr std::size_t most = 40;
  if (ranking.empty()) return;
  report::Figure figure{
      "Candidate normalisers",
      "The score combines a protein's own variation with what it leaves in the others. Lower is better." +
          report::thinningNote(ranking.size(), most, "candidates"),
      {"Protein"},
      {"Score"},
      {{"", {{"Chosen"}, {"Not chosen"}}}}};
  report::Table table{"Ranking of the candidates",
                      {"Protein", "Chosen", "Score", "Technical CV (%)", "Biological CV (%)", "Objection"}};
  for (const intequan::Candidate& c : ranking) {
    table.rows.push_back({{c.protein, c.chosen ? "yes" : "", report::cell(c.score), report::cell(100 * c.technicalCv),
                           report::cell(100 * c.biologicalCv), c.objection}});
    if (figure.x.categories.size() == most) continue;
    figure.views[0].series[c.chosen ? 0 : 1].add(static_cast<double>(figure.x.categories.size()), c.score);
    figure.x.categories.push_back(c.protein);
  }
  page.figures.push_back(std::move(figure));
  page.tables.push_back(std::move(table));
}

}  // namespace preciquant
