#include "Measure.h"
#include "Ranking.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::intequan {
namespace {

/// The paper's factor, old over new median ratio, for one sample. `missing` unless it has both.
double sampleFactor(const Panel& panel, const PanelRow& row, const Eigen::RowVectorXd& ratios,
                    std::span<const AssayIndex> assays, const SamplePlan& plan, const std::string& newLot) {
  std::vector<double> known;
  std::vector<double> fresh;
  for (const AssayIndex a : assays) {
    const std::size_t lot = std::ranges::find(panel.lots, plan.lots[a]) - panel.lots.begin();
    if (plan.lots[a] == newLot) fresh.push_back(ratios(a));
    if (plan.lots[a] == panel.referenceLot) known.push_back(ratios(a));
    if (lot < panel.lots.size()) known.push_back(ratios(a) * row.lotFactors[lot]);
  }
  return stats::median(known) / stats::median(fresh);
}

}  // namespace

Panel migrateLots(Panel panel, const Areas& areas, const SamplePlan& plan, Summary& summary) {
  checkMethodFits(areas, Method::SisQuan);
  if (plan.lots.empty())
    throw IncompatibleInput(
        "Adding a lot needs the design to say which lot each sample has. Add a column 'Lot', or name one with -lot.");
  if (panel.referenceLot.empty())
    throw IncompatibleInput(panel.source +
                            " does not name the lot that it was calibrated with. Name it with -reference_lot.");
  std::vector<std::string> newLots = Levels::of(plan.lots).names;
  std::erase_if(newLots, [&](const std::string& lot) {
    return lot == panel.referenceLot || std::ranges::count(panel.lots, lot) > 0;
  });
  if (newLots.empty()) throw IncompatibleInput(panel.source + " already has every lot of the data.");

  const Measurer measurer(areas, panel, true);
  const Buckets sets = setsOf(plan.replicateSet);
  for (const std::string& lot : newLots) {
    std::vector<std::string> uncovered;
    std::size_t bridges = 0;
    for (std::uint32_t r = 0; r < panel.rows.size(); ++r) {
      const std::uint32_t t = measurer.transitionOf(r);
      std::vector<double> logs;
      for (std::size_t set = 0; set < sets.size() && t != noIndex; ++set) {
        logs.push_back(std::log(sampleFactor(panel, panel.rows[r], areas.light.row(t).cwiseQuotient(areas.heavy.row(t)),
                                             sets[set], plan, lot)));
      }
      bridges = std::max(bridges, stats::countKnown(logs));
      panel.rows[r].lotFactors.push_back(std::exp(stats::median(logs)));
      if (isMissing(panel.rows[r].lotFactors.back())) uncovered.push_back(panel.rows[r].transition);
    }
    if (bridges == 0) {
      throw IncompatibleInput(
          "No sample was measured both with the lot " + inQuotes(lot) +
          " and with one that the panel knows. Such measurements need the same Sample or -subject.");
    }
    if (!uncovered.empty())
      summary.warn("These transitions get no factor for the lot " + inQuotes(lot) +
                   ", and will have no values with it: " + listed(uncovered) + ".");
    summary.result("samples that bridge to the lot " + lot, std::to_string(bridges));
    panel.lots.push_back(lot);
  }
  return panel;
}

}  // namespace preciquant::intequan
