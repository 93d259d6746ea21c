#include "StudyFigures.h"

#include <algorithm>
#include <cmath>

#include "Plots.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::report {
namespace {

std::vector<std::pair<std::string, Levels>> colourings(const AssayTable& assays, const Levels& conditions) {
  constexpr std::size_t mostLevels = 28;
  constexpr std::size_t mostFactors = 8;
  std::vector<std::pair<std::string, Levels>> all{{"condition", conditions}};
  for (const std::string& factor : assays.factorNames) all.emplace_back(factor, assays.levels(factor));
  all.emplace_back("plex", assays.levels("Fraction_Group"));
  std::vector<std::pair<std::string, Levels>> kept;
  for (auto& [name, levels] : all) {
    const std::size_t count = levels.names.size();
    const bool isKnown =
        std::ranges::count(kept, levels.ofAssay, [](const auto& entry) { return entry.second.ofAssay; }) > 0;
    if (count > 1 && count < assays.size() && count <= mostLevels && !isKnown && kept.size() < mostFactors)
      kept.emplace_back(name, levels);
  }
  if (kept.empty()) kept.emplace_back("nothing", Levels{{""}, std::vector<std::uint32_t>(assays.size())});
  return kept;
}

void addMaps(const Overview& overview, const AssayTable& assays, const Levels& conditions, Report& page) {
  const Texts names = assays.names();
  Texts shown;
  for (const AssayIndex a : overview.shown) shown.push_back(names[a]);
  Figure components{"Principal components",
                    "Replicates should lie together, and batches or plexes should mix.",
                    {"Component 1"},
                    {"Component 2"}};
  std::vector<Figure> correlations;
  for (std::size_t stage = overview.maps.size(); stage-- > 0;) {
    const SampleMap& map = overview.maps[stage];
    const std::string when = overview.maps.size() == 1 ? "" : stage == 0 ? " before correction" : " after correction";
    components.caption += " The components hold " + formatPercent(map.shares(0)) + " and " +
                          formatPercent(map.shares(1)) + " of the variance" + when + ".";
    const auto scores = [&](int k) { return std::span(map.scores.col(k).data(), names.size()); };
    for (const auto& [factor, levels] : colourings(assays, conditions))
      components.views.push_back(
          {(factor == "nothing" ? "Samples" : "By " + factor) + when, byLevel(levels, scores(0), scores(1), names)});
    HeatMap cells{"Correlation", -0.5, static_cast<double>(shown.size()) - 0.5};
    for (const auto& row : map.correlation.rowwise()) cells.rows.emplace_back(row.begin(), row.end());
    correlations.insert(correlations.begin(), {"Sample correlation" + when,
                                               "Of the proteins' deviations from their means. The samples are in the "
                                               "order of their conditions, which should show as blocks." +
                                                   thinningNote(names.size(), shown.size(), "samples"),
                                               {"", shown},
                                               {"", shown},
                                               {},
                                               {},
                                               std::move(cells)});
  }
  page.figures.push_back(std::move(components));
  std::ranges::move(correlations, std::back_inserter(page.figures));
}

std::vector<double> logsAt(const AbundanceMatrix& values, std::size_t row, const std::vector<AssayIndex>& assays) {
  std::vector<double> logs;
  logs.reserve(assays.size());
  for (const AssayIndex a : assays) logs.push_back(std::log2(values(row, a)));
  return logs;
}

void placeSamples(const std::vector<AssayIndex>& assays, const ProteinMatrix& proteins, const Levels& levels,
                  std::span<const double> outcomes, Explorer& explorer) {
  const Buckets members(levels.names.size(), levels.ofAssay);
  explorer.levels = levels.names;
  if (outcomes.empty()) explorer.x.categories = levels.names;
  for (const AssayIndex a : assays) {
    const auto own = members[levels.ofAssay[a]];
    const double rank =
        (static_cast<double>(std::ranges::lower_bound(own, a) - own.begin()) + 0.5) / static_cast<double>(own.size());
    explorer.samples.push_back(proteins.assays[a]);
    explorer.levelOfSample.push_back(levels.ofAssay[a]);
    explorer.places.push_back(outcomes.empty() ? levels.ofAssay[a] + 0.7 * (rank - 0.5) : outcomes[a]);
  }
}

/// Moved to the protein's level, so that all can share an axis.
Explorer::Line ionLine(const PeptideRow& row, std::vector<double> logs, const std::vector<double>& protein,
                       const Explorer& explorer, bool averages) {
  std::vector<double> differences(logs.size());
  std::ranges::transform(logs, protein, differences.begin(), std::minus());
  const double shift = stats::median(differences);
  std::vector<stats::WeightedValue> sums(explorer.levels.size(), {0, 0});
  for (std::size_t s = 0; s < logs.size(); ++s) {
    logs[s] -= shift;
    stats::WeightedValue& sum = sums[static_cast<std::size_t>(explorer.levelOfSample[s])];
    if (!isMissing(logs[s])) sum = {sum.value + logs[s], sum.weight + 1};
  }
  if (averages) logs.resize(sums.size());
  for (std::size_t level = 0; level < sums.size() && averages; ++level)
    logs[level] = sums[level].value / sums[level].weight;
  return {row.sequence + (row.charge == 0 ? "" : " " + std::to_string(row.charge) + "+"), std::move(logs)};
}

}  // namespace

void addOverview(const Overview& overview, const AssayTable& assays, const Levels& conditions, Report& page) {
  if (!overview.runs.empty()) {
    page.figures.push_back({"Identifications by run",
                            "The identified ions or spectra that have a value.",
                            {"", overview.runs},
                            {"Count"},
                            {{"", {byCategory("", Series::Style::Bars, overview.identified)}}}});
    page.figures.push_back({"Missing values by run",
                            "The share of its fraction's ions, or of its plex's spectra, that a run or channel lacks.",
                            {"", overview.runs},
                            {"Missing (%)"},
                            {{"", {byCategory("", Series::Style::Bars, overview.missingShare, 100)}}}});
  }
  if (overview.maps.empty()) {
    page.unchecked.emplace_back("Principal components and correlations need three samples and three proteins.");
  } else {
    addMaps(overview, assays, conditions, page);
  }
}

void addProfiles(const ProteinMatrix& proteins, const PeptideMatrix* ions, const Levels& levels,
                 std::span<const double> outcomes, Explorer& explorer) {
  constexpr std::size_t mostProteinValues = 10000000;
  constexpr std::size_t mostIonValues = 5000000;
  constexpr std::size_t mostIonLines = 60000;
  std::vector<AssayIndex> all = orderBy(proteins.assays.size(), [&](AssayIndex a) { return levels.ofAssay[a]; });
  std::erase_if(
      all, [&](AssayIndex a) { return levels.ofAssay[a] == noIndex || (!outcomes.empty() && isMissing(outcomes[a])); });
  std::vector<AssayIndex> assays;
  for (const std::uint32_t k :
       evenSample(all.size(), mostProteinValues / std::max<std::size_t>(1, proteins.proteins.size())))
    assays.push_back(all[k]);
  explorer.caption += thinningNote(all.size(), assays.size(), "samples");
  placeSamples(assays, proteins, levels, outcomes, explorer);

  const Buckets ofProtein = ions == nullptr ? Buckets() : ions->byGroup(proteins.proteins.size());
  const std::size_t mostIons =
      std::clamp<std::size_t>(mostIonLines / std::max<std::size_t>(1, proteins.proteins.size()), 3, 12);
  const bool averages =
      std::min(ofProtein.items().size(), mostIons * ofProtein.size()) * assays.size() > mostIonValues &&
      levels.names.size() < assays.size();
  if (ions != nullptr)
    explorer.caption += " Grey lines are up to " + std::to_string(mostIons) +
                        " of its strongest ions, moved to its level" + (averages ? ", as means by condition." : ".");
  for (std::size_t p = 0; p < proteins.proteins.size(); ++p) {
    Explorer::Profile& profile =
        explorer.profiles.emplace_back(Explorer::Profile{{proteins.proteins[p], logsAt(proteins.values, p, assays)}});
    if (ions == nullptr) continue;
    const auto rows = ofProtein[p];
    std::vector<double> sums;
    for (const std::uint32_t row : rows)
      sums.push_back(ions->values.row(row).array().isNaN().select(0, ions->values.row(row)).sum());
    for (const std::uint32_t k : orderBy(rows.size(), [&](std::uint32_t own) { return -sums[own]; })) {
      if (profile.ions.size() < mostIons)
        profile.ions.push_back(ionLine(ions->rows[rows[k]], logsAt(ions->values, rows[k], assays),
                                       profile.protein.values, explorer, averages));
    }
  }
}

void addToVolcano(double estimate, double pValue, double qValue, const std::string& name, View& volcano) {
  constexpr std::size_t mostLabels = 15;
  if (volcano.series.empty()) volcano.series = {{"Others"}, {.name = "q-value under 5%", .shownLabels = mostLabels}};
  volcano.series[qValue < 0.05 ? 1 : 0].add(estimate, -std::log10(std::max(pValue, 1e-300)), name);
}

View pValueView(const std::string& name, std::span<const double> pValues) {
  constexpr std::size_t bins = 20;
  const double even = static_cast<double>(stats::countKnown(pValues)) / bins;
  return {name, {histogram("", pValues, 0, 1, bins), {"With no effects", Series::Style::Guide, {0, 1}, {even, even}}}};
}

Figure pValueFigure(std::vector<View> histograms) {
  return {"p-values",
          "Expect a level floor, with a peak at 0 for true effects. A floor that rises to the right means that the "
          "test is cautious, or lacks a factor.",
          {"p-value"},
          {"Proteins"},
          std::move(histograms)};
}

}  // namespace preciquant::report
