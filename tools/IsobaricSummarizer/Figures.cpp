#include "Figures.h"

#include <map>

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/PrincipalComponents.h"
#include "preciquant/methods/quality/ReplicateScatter.h"
namespace preciquant {
namespace {

using report::Series;

void addChannels(const AssayTable& assays, const isobaric::Summarization& result, report::Report& page) {
  const report::Texts names = assays.names();
  page.figures.push_back({"Loading by channel",
                          "What was removed from each channel. The samples of a plex average 0.",
                          {"Sample", names},
                          {"Loading (log2)"},
                          {{"", {report::byCategory("", Series::Style::Bars, result.loadingShift)}}}});
  page.figures.push_back({"Missing reporters by channel",
                          "The share of the identified spectra that lack this channel.",
                          {"Sample", names},
                          {"Missing (%)"},
                          {{"", {report::byCategory("", Series::Style::Bars, result.missingShare, 100)}}}});
  report::Table channels{"Channels", {"Sample", "Plex", "Channel", "Loading (log2)", "Missing reporters (%)"}};
  // From the median, so that one odd channel does not make the rest of its plex look odd.
  std::map<int, std::vector<double>> shiftsOfPlex;
  for (std::size_t a = 0; a < names.size(); ++a)
    shiftsOfPlex[assays.assays[a].fractionGroup].push_back(result.loadingShift[a]);
  std::vector<double> sizes;
  for (std::size_t a = 0; a < names.size(); ++a) {
    sizes.push_back(std::abs(result.loadingShift[a] - stats::median(shiftsOfPlex[assays.assays[a].fractionGroup])));
    channels.rows.push_back({{names[a], std::to_string(assays.assays[a].fractionGroup), assays.assays[a].channel,
                              report::cell(result.loadingShift[a]), report::cell(100 * result.missingShare[a])}});
  }
  page.tables.push_back(std::move(channels));
  report::flagAbove(1, sizes, names, "The loading of these channels is off by more than a factor of 2", page);
  report::flagAbove(stats::median(result.missingShare) + 0.2, result.missingShare, names,
                    "These channels lack over 20% more of their reporters than the typical one", page);
}

void addVariance(const isobaric::Summarization& result, const Levels& plexes, report::Report& page) {
  std::vector<Series> curves;
  for (std::size_t plex = 0; plex < result.varianceTrends.size(); ++plex) {
    if (result.varianceTrends[plex].empty()) continue;
    curves.push_back(report::sampled(result.varianceTrends.size() == plexes.names.size() ? plexes.names[plex] : "",
                                     result.varianceTrends[plex]));
  }
  if (curves.empty()) {
    page.unchecked.emplace_back(
        "Variance against intensity: only weighted_sweep learns it, from proteins with several spectra.");
    return;
  }
  page.figures.push_back(
      {"Variance against intensity",
       "How far a spectrum's reporters stray from their protein, one line a plex. Weak spectra get less weight.",
       {"Reporter intensity (log2)"},
       {"Variance (log2 squared)", {}, true},
       {{"", curves}}});
}

void addComponents(const ProteinMatrix& proteins, const Levels& plexes, const Levels& conditions,
                   const report::Texts& assays, report::Report& page) {
  const stats::PrincipalComponents components = stats::principalComponents(proteins.values, false);
  if (components.shares.size() < 2) {
    page.unchecked.emplace_back("Principal components: too few proteins are in all samples.");
    return;
  }
  std::array<std::vector<double>, 2> scores{std::vector(assays.size(), missing), std::vector(assays.size(), missing)};
  for (std::size_t s = 0; s < components.samples.size(); ++s) {
    const auto assay = std::ranges::find(assays, proteins.assays[components.samples[s]]) - assays.begin();
    for (const int k : {0, 1}) scores[k].at(assay) = components.scores(s, k);
  }
  const auto axis = [&](int k) {
    return report::Axis{"Component " + std::to_string(k + 1) + " (" + formatPercent(components.shares(k)) +
                        " of the variance)"};
  };
  const std::string basis = "From the " + std::to_string(components.variables) + " proteins that are in all samples. ";
  page.figures.push_back({"Samples by plex",
                          basis + "Plexes should mix.",
                          axis(0),
                          axis(1),
                          {{"", report::byLevel(plexes, scores[0], scores[1], assays)}}});
  page.figures.push_back({"Samples by condition",
                          basis + "Replicates should lie together.",
                          axis(0),
                          axis(1),
                          {{"", report::byLevel(conditions, scores[0], scores[1], assays)}}});
}

}  // namespace

void reportPlexes(const Study& study, const isobaric::Summarization& result, const isobaric::SweepOptions& options,
                  report::Report& page) {
  const AssayTable& assays = study.layout.assays;
  Levels plexes = assays.levels("Fraction_Group");
  for (std::string& name : plexes.names) name.insert(0, "Plex ");
  if (const auto [sets, areConditions] = quality::replicateSets(assays, study.conditions); areConditions) {
    const double before = quality::medianIonCv(study.table, study.table.measurements.intensity, study.layout, sets);
    const double after = quality::medianIonCv(study.table, isobaric::correctLoading(study.table, study.layout, result),
                                              study.layout, sets);
    if (!isMissing(before))
      page.results.push_back("Median CV of a spectrum's reporters within conditions: " + formatPercent(before) +
                             " before, and " + formatPercent(after) + " after removing the loading");
  }
  addChannels(assays, result, page);
  addComponents(result.proteins, plexes, study.conditions, assays.names(), page);
  addVariance(result, plexes, page);
  constexpr std::array<std::string_view, 9> methods{
      "a robust sweep that weights each spectrum by its estimated precision, extending the median sweep",
      "the mean ratio to the reference channel, method 1",
      "the median ratio to the reference channel, method 2",
      "the mixed model, method 3",
      "the linear model, method 4",
      "the median sweep, method 5",
      "the peptide mean sweep, method 6",
      "the peptide median sweep, method 7",
      "the joint mixed model"};
  constexpr std::array<std::string_view, 3> loadings{"Each channel's median over the proteins was removed.",
                                                     "Each channel's mean over the proteins was removed.",
                                                     "Channel loading was not corrected."};
  page.methods = "Log2 reporter intensities were summarised to relative protein abundances within each plex by " +
                 std::string(methods.at(static_cast<std::size_t>(options.method))) + " of Herbrich et al. (2013). " +
                 std::string(loadings.at(static_cast<std::size_t>(options.loading)));
}

}  // namespace preciquant
