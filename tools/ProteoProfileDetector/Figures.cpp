#include "Figures.h"

#include <algorithm>

#include "preciquant/app/report/Plots.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/stats/Descriptive.h"
namespace preciquant {

void reportFeatures(const std::vector<FeatureMark>& features, const detection::DetectionOptions& options,
                    report::Report& page) {
  constexpr std::size_t most = 20000;
  page.methods = "Peptide features were detected as in ProteoProfile. MS1 peaks were joined into tracks within " +
                 formatNumber(options.ppm) + " ppm over at least " + std::to_string(options.leastScans) +
                 " scans, and co-eluting tracks were matched to averagine isotope patterns of charge " +
                 std::to_string(options.lowestCharge) + " to " + std::to_string(options.highestCharge) + ".";
  if (features.empty()) return;
  report::Table counts{"Features by charge", {"Charge", "Features"}};
  std::vector<report::Series> byCharge;
  for (int charge = options.lowestCharge; charge <= options.highestCharge; ++charge) {
    byCharge.push_back({std::to_string(charge) + "+"});
    counts.rows.push_back(
        {{byCharge.back().name, std::to_string(std::ranges::count(features, charge, &FeatureMark::charge))}});
  }
  for (const std::uint32_t f : report::evenSample(features.size(), most))
    byCharge[features[f].charge - options.lowestCharge].add(features[f].rt / 60, features[f].mz);
  report::Figure map{"Features by charge",
                     "Tryptic peptides are mostly 2+ and 3+. Level streaks are background ions." +
                         report::thinningNote(features.size(), most, "features"),
                     {"Retention time (min)"},
                     {"m/z"},
                     {{"All charges", byCharge}}};
  for (const report::Series& series : byCharge) {
    if (!series.x.empty()) map.views.push_back({series.name, {series}});
  }
  std::vector<double> scores;
  std::vector<double> widths;
  for (const FeatureMark& feature : features) {
    scores.push_back(feature.score);
    widths.push_back(feature.width);
  }
  page.figures = {std::move(map),
                  {"Scores",
                   "0 is a perfect isotope pattern. Features with only two isotopes score below -4.6.",
                   {"Score"},
                   {"Features"},
                   {{"", {report::histogram("", scores, std::ranges::min(scores), 0, 40)}}}},
                  {"Peak widths",
                   "The median is " + report::cell(stats::median(widths)) + " s. The last bar holds the widest 2%.",
                   {"Width at half height (s)"},
                   {"Features"},
                   {{"", {report::histogram("", widths, 0, stats::quantile(widths, 0.98), 40)}}}}};
  page.tables.push_back(std::move(counts));
}

}  // namespace preciquant
