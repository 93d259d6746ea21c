#include "TransitionChoice.h"

#include <map>

#include "Measure.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::intequan {
namespace {

class TransitionChooser {
 public:
  TransitionChooser(const Areas& areas, const std::vector<bool>& isClinical)
      : areas_(areas), isClinical_(isClinical), area_(areas.light.rows()), ratio_(area_.size()) {
    parallelFor(area_.size(), [&](std::size_t t) {
      area_[t] = clinicalMedian(areas.light.row(t));
      ratio_[t] = areas.hasOnlyRatios ? area_[t] : clinicalMedian(ratios(t));
    });
  }

  void addRows(std::vector<std::uint32_t> transitions, TransitionRule rule, std::vector<PanelRow>& rows) const {
    std::erase_if(transitions, [&](std::uint32_t t) { return isMissing(area_[t]); });
    const auto lacksPartner = [&](std::uint32_t t) { return isMissing(ratio_[t]); };
    if (!std::ranges::all_of(transitions, lacksPartner)) std::erase_if(transitions, lacksPartner);
    dropDisturbed(transitions, rule);
    if (transitions.empty()) return;
    std::ranges::stable_sort(transitions, {}, [&](std::uint32_t t) { return -area_[t]; });

    const std::uint32_t lead = transitions.front();
    for (const std::uint32_t t :
         std::span(transitions).first(rule == TransitionRule::Strongest ? 1 : transitions.size())) {
      // Taken relative to the strongest in the same samples, a constant does not depend on where it is missing.
      const double ratio = ratio_[lead] * clinicalMedian(ratios(t).cwiseQuotient(ratios(lead)));
      const double area = area_[lead] * clinicalMedian(areas_.light.row(t).cwiseQuotient(areas_.light.row(lead)));
      rows.push_back({areas_.transitions[t].protein, false, areas_.transitions[t].key(),
                      isMissing(ratio) ? ratio_[t] : ratio, isMissing(area) ? area_[t] : area});
      if (areas_.hasOnlyRatios) rows.back().areaConstant = missing;
    }
  }

 private:
  [[nodiscard]] Eigen::RowVectorXd ratios(Eigen::Index t) const {
    return areas_.light.row(t).cwiseQuotient(areas_.heavy.row(t));
  }

  [[nodiscard]] double clinicalMedian(const Eigen::RowVectorXd& values) const {
    std::vector<double> clinical;
    for (Eigen::Index a = 0; a < values.size(); ++a) {
      if (isClinical_[a]) clinical.push_back(values(a));
    }
    return stats::median(std::move(clinical));
  }

  /// All transitions of a precursor must have one ratio. One that is off in most samples has an interference.
  void dropDisturbed(std::vector<std::uint32_t>& transitions, TransitionRule rule) const {
    std::map<std::string, std::vector<double>> logsOfPrecursor;
    for (const std::uint32_t t : transitions)
      logsOfPrecursor[areas_.transitions[t].precursor()].push_back(std::log2(ratio_[t]));
    std::erase_if(transitions, [&](std::uint32_t t) {
      const double excess =
          std::log2(ratio_[t]) - undisturbedCentre(logsOfPrecursor[areas_.transitions[t].precursor()]);
      return (rule == TransitionRule::Robust ? std::abs(excess) : excess) > interferenceLimit;
    });
  }

  const Areas& areas_;
  const std::vector<bool>& isClinical_;
  std::vector<double> area_;
  std::vector<double> ratio_;
};

}  // namespace

std::vector<PanelRow> chooseTransitions(const Areas& areas, const std::vector<bool>& isClinical, TransitionRule rule,
                                        AnalyteLevel level) {
  std::map<std::pair<std::string, std::string>, std::vector<std::uint32_t>> analytes;
  for (std::uint32_t t = 0; t < areas.transitions.size(); ++t) {
    const Transition& transition = areas.transitions[t];
    if (!transition.protein.empty())
      analytes[{transition.protein, level == AnalyteLevel::Protein ? "" : transition.precursor()}].push_back(t);
  }
  const TransitionChooser chooser(areas, isClinical);
  std::vector<PanelRow> rows;
  for (const auto& [name, transitions] : analytes) chooser.addRows(transitions, rule, rows);
  return rows;
}

}  // namespace preciquant::intequan
