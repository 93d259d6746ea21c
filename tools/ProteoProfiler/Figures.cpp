#include "Figures.h"

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/quality/Deviations.h"
namespace preciquant {
namespace {

using report::Figure;
using report::Series;

/// A cluster's members against their mean, in seconds and ppm.
struct Residuals {
  std::vector<double> rt;
  std::vector<double> ppm;

  Residuals(const proteoprofile::ProfiledStudy& profiled, IonIndex ion, bool isAligned) {
    const IonTable& table = profiled.study.table;
    const Measurements& all = table.measurements;
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      const proteoprofile::RunAlignment& alignment = profiled.alignments[all.column[m]];
      rt.push_back(isAligned ? alignment.alignedRt(all.rt[m]) : all.rt[m]);
      ppm.push_back(1e6 * std::log(all.mz[m]) +
                    (isAligned && alignment.ppmShift ? alignment.ppmShift(all.rt[m], all.mz[m]) : 0));
    }
    for (std::vector<double>* values : {&rt, &ppm}) {
      const double mean = stats::mean(*values);
      for (double& value : *values) value -= mean;
    }
  }
};

void addResidualFigures(const proteoprofile::ProfiledStudy& profiled, const std::vector<IonIndex>& linked,
                        report::Report& page) {
  const IonTable& table = profiled.study.table;
  constexpr std::size_t most = 3000;
  std::vector<Series> times{{"Before"}, {"After"}};
  std::vector<Series> masses = times;
  for (const std::uint32_t k : report::evenSample(linked.size(), most)) {
    const IonIndex ion = linked[k];
    const std::size_t members = table.first[ion + 1] - table.first[ion];
    for (const std::size_t stage : {0, 1}) {
      const Residuals residuals(profiled, ion, stage == 1);
      for (std::size_t shown = 0; shown < std::min(members, most / linked.size() + 1); ++shown) {
        const std::size_t member = (k + shown) % members;
        times[stage].add(table.ions[ion].rt / 60, residuals.rt[member]);
        masses[stage].add(table.ions[ion].mz, residuals.ppm[member]);
      }
    }
  }
  const std::string caption =
      "Features against the mean of their cluster. Alignment should leave a narrow, level band. Thinned to " +
      std::to_string(times[0].x.size()) + " features.";
  page.figures.push_back(
      {"Retention time residuals", caption, {"Aligned retention time (min)"}, {"Residual (s)"}, {{"", times}}});
  page.figures.push_back({"m/z residuals", caption, {"m/z"}, {"Residual (ppm)"}, {{"", masses}}});
}

void addIntensityFigure(const proteoprofile::ProfiledStudy& profiled, report::Report& page) {
  const IonTable& table = profiled.study.table;
  report::Texts runs;
  for (const Column& column : table.columns) runs.push_back(column.run);
  std::vector<double> before;
  std::vector<double> after;
  for (const auto& run : quality::sampleDeviations(table, profiled.intensity, 2000)) {
    std::array<std::vector<double>, 2> values;
    for (const quality::Deviation& deviation : run) {
      values[0].push_back(deviation.before);
      values[1].push_back(deviation.after);
    }
    before.push_back(stats::median(values[0]));
    after.push_back(stats::median(values[1]));
  }
  page.figures.push_back(
      {"Intensities before and after normalisation",
       "Each run's median ratio to the clusters' means, from a sample of about 2,000 features. It should end near 0.",
       {"Run", runs},
       {"Median ratio (log2)"},
       {{"",
         {report::byCategory("Before", Series::Style::Points, before),
          report::byCategory("After", Series::Style::Points, after)}}}});

  std::vector<double> linked(runs.size());
  std::vector<double> all(runs.size());
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      ++all[table.measurements.column[m]];
      linked[table.measurements.column[m]] += table.first[ion + 1] - table.first[ion] > 1 ? 1 : 0;
    }
  }

  for (std::size_t run = 0; run < runs.size(); ++run) linked[run] *= 100 / all[run];
  page.figures.push_back({"Linked features",
                          "The share of each run's features that found a partner in another run.",
                          {"Run", runs},
                          {"Linked (%)"},
                          {{"", {report::byCategory("", Series::Style::Bars, linked)}}}});
}

report::View clusterView(const proteoprofile::ProfiledStudy& profiled, IonIndex ion) {
  const IonTable& table = profiled.study.table;
  const Measurements& all = table.measurements;
  const std::string cluster = "e_" + std::to_string(table.ions[ion].id);
  const PeptideIndex peptide = profiled.study.annotation.peptideOfIon[ion];
  const std::string charge = " " + std::to_string(table.ions[ion].charge) + "+, ";
  report::View view{peptide == noIndex ? "m/z " + formatNumber(table.ions[ion].mz, 7) + charge + cluster
                                       : table.identifications.peptides[peptide].sequence + charge +
                                             accessionsOf(peptide, table.identifications),
                    {{"Not transferred"}, {"Identity transferred"}},
                    {{{"All", cluster, report::cell(table.ions[ion].rt), formatNumber(table.ions[ion].mz, 7), "", ""},
                      {"drop_cluster", cluster}}}};
  const Residuals residuals(profiled, ion, true);
  for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
    const std::string& run = table.columns[all.column[m]].run;
    const std::string feature = "f_" + std::to_string(all.featureId[m]);
    const double qValue = profiled.transferQValue[m];
    view.series[isMissing(qValue) ? 0 : 1].add(residuals.rt[m - table.first[ion]], residuals.ppm[m - table.first[ion]],
                                               run);
    view.rows.push_back({{run, feature, report::cell(all.rt[m]), formatNumber(all.mz[m], 7),
                          report::cell(profiled.intensity[m]), report::cell(qValue)},
                         {"remove_feature", "", run, feature}});
  }
  return view;
}

Figure clusterBrowser(const proteoprofile::ProfiledStudy& profiled, const std::vector<IonIndex>& linked) {
  const std::size_t most = std::clamp<std::size_t>(30000 / profiled.alignments.size(), 10, 3000);
  Figure figure{"Clusters",
                "Identified clusters come first, and among them those that are widest in time. Tick what is wrong, "
                "save the file, and give it to -curation." +
                    report::thinningNote(linked.size(), most, "linked clusters"),
                {"Aligned time from the cluster's mean (s)"},
                {"m/z from the cluster's mean (ppm)"},
                {},
                {"Run", "Id", "Time (s)", "m/z", "Intensity", "Transfer q-value", "Decision"}};
  std::vector<std::pair<bool, double>> ranks;
  ranks.reserve(linked.size());
  for (const IonIndex ion : linked)
    ranks.emplace_back(profiled.study.annotation.peptideOfIon[ion] == noIndex,
                       -stats::variance(Residuals(profiled, ion, true).rt));
  for (const std::uint32_t k : orderBy(linked.size(), [&](std::uint32_t i) { return ranks[i]; })) {
    if (figure.views.size() < most) figure.views.push_back(clusterView(profiled, linked[k]));
  }
  return figure;
}

}  // namespace

void reportClusters(const proteoprofile::ProfiledStudy& profiled, report::Report& page) {
  const IonTable& table = profiled.study.table;
  std::vector<IonIndex> linked = indices(table.ions.size());
  std::erase_if(linked,
                [&](IonIndex ion) { return profiled.dropped[ion] || table.first[ion + 1] - table.first[ion] < 2; });
  if (linked.empty()) return;
  addResidualFigures(profiled, linked, page);
  addIntensityFigure(profiled, page);
  page.figures.push_back(clusterBrowser(profiled, linked));
}

void reportProfiles(const Study& study, const PeptideMatrix& peptides,
                    const std::vector<proteoprofile::ProteinProfile>& profiles, report::Report& page) {
  constexpr std::size_t mostValues = 250000;
  constexpr std::size_t costOfRow = 15;
  Figure figure{"Proteins",
                "How a protein and its peptides are distributed over the conditions. A peptide that disagrees gets "
                "little weight.",
                {"Condition", study.conditions.names},
                {"Share of the intensity (%)"},
                {},
                {"Peptide", "Weight", "Decision"}};
  std::size_t values = 0;
  for (const std::uint32_t p : orderBy(profiles.size(), [&](std::uint32_t i) { return -profiles[i].weights.size(); })) {
    const proteoprofile::ProteinProfile& profile = profiles[p];
    const auto count = static_cast<std::size_t>(profile.shares.size());
    values += (profile.peptides.size() + 1) * (count + costOfRow);
    if (values > mostValues && !figure.views.empty()) break;
    report::View& view = figure.views.emplace_back(report::View{study.annotation.groups.names[profile.group]});
    view.series.push_back(report::byCategory("Protein", Series::Style::Bars, {profile.shares.data(), count}, 100));
    for (std::size_t k = 0; k < profile.peptides.size(); ++k) {
      const std::string& sequence = peptides.rows[profile.peptides[k]].sequence;
      view.series.push_back(report::byCategory(sequence, Series::Style::LineWithPoints,
                                               {profile.peptideShares.row(k).data(), count}, 100));
      view.rows.push_back({{sequence, report::cell(profile.weights(k))}, {"exclude_peptide", "", "", "", sequence}});
    }
  }
  figure.caption +=
      report::thinningNote(profiles.size(), figure.views.size(), "proteins, those with the most peptides,");
  if (!figure.views.empty()) page.figures.push_back(std::move(figure));
}

}  // namespace preciquant
