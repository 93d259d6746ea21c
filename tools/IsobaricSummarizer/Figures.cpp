#include "Figures.h"

#include <map>

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/stats/Descriptive.h"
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
  report::Table channels{"Channels", {"Sample", "Plex", "Channel", "Loading (log2)", "Missing reporters (%)"}};
  for (std::size_t a = 0; a < names.size(); ++a) {
    channels.rows.push_back({{names[a], std::to_string(assays.assays[a].fractionGroup), assays.assays[a].channel,
                              report::cell(result.loadingShift[a]), report::cell(100 * result.missingShare[a])}});
  }
  page.tables.push_back(std::move(channels));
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
