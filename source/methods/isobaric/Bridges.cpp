#include "Bridges.h"

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Inference.h"

namespace preciquant::isobaric {

void relateToReferences(const PlexLabels& labels, const std::vector<ChannelRole>& roles, SweepResult& swept,
                        Summary& summary) {
  std::vector<std::uint32_t> references = indices(labels.assays.size());
  std::erase_if(references, [&](std::uint32_t c) { return roles[labels.assays[c]] != ChannelRole::Reference; });
  const auto atReferences = [&](const AbundanceMatrix& values, Eigen::Index row) {
    const Eigen::RowVectorXd own = values(row, references);
    return std::vector(own.begin(), own.end());
  };
  for (Eigen::Index j = 0; j < swept.peptides.rows(); ++j)
    swept.peptides.row(j).array() -= stats::mean(atReferences(swept.peptides, j));
  for (Eigen::Index i = 0; i < swept.proteins.rows(); ++i) {
    const std::vector<double> levels = atReferences(swept.proteins, i);
    const auto count = static_cast<double>(stats::countKnown(levels));
    if (count == 0 && !labels.proteins[i].empty())
      summary.dropped("proteins of a plex whose reference channels lack them", 1);
    swept.proteins.row(i).array() -= stats::mean(levels);
    const double ofMean = stats::square(stats::mean(atReferences(swept.standardErrors, i))) / count;
    swept.standardErrors.row(i) = (swept.standardErrors.row(i).array().square() + ofMean).sqrt();
  }
}

void checkMakeUp(const AssayTable& assays, const Levels& conditions, const std::vector<ChannelRole>& roles,
                 const SummarizationOptions& options, Summary& summary) {
  if (options.acrossPlexes == AcrossPlexes::Reference || needsPool(options.sweep.method)) return;
  if (conditions.names == assays.levels("Sample").names) return;  // The design has no conditions.
  // The share of a condition's variance that lies between plexes is what their centres take from its changes.
  const Levels plexes = assays.levels("Fraction_Group");
  double lost = 0;
  for (std::uint32_t condition = 0; condition < conditions.names.size(); ++condition) {
    std::vector<double> belongs(assays.size(), missing);
    for (std::size_t a = 0; a < belongs.size(); ++a) {
      if (roles[a] == ChannelRole::Sample && conditions.ofAssay[a] != noIndex)
        belongs[a] = conditions.ofAssay[a] == condition ? 1 : 0;
    }
    const stats::OneWay split = stats::oneWay(belongs, plexes.ofAssay);
    lost = std::fmax(lost, split.betweenSquares / (split.betweenSquares + split.withinSquares));
  }
  constexpr double negligible = 0.02;
  if (lost < negligible) return;
  const bool hasBridge = std::ranges::count(roles, ChannelRole::Reference) > 0;
  summary.warn(
      "The plexes differ in their make-up of conditions, and each is centred on its own samples. Across plexes, the "
      "matrix and the mzTab's study variables therefore understate log fold changes by up to " +
      formatPercent(lost) +
      (hasBridge ? ". If the reference channels hold the same material, use -across_plexes reference."
                 : ". With a common reference channel, -across_plexes reference would mend that.") +
      " Tests that compare within plexes are not affected.");
}

}  // namespace preciquant::isobaric
