#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "Checks.h"
#include "SampleProfiles.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::quality {
namespace {

/// Columns that should hold about the same ions: the runs of a fraction, or the channels of a run.
std::vector<std::vector<ColumnIndex>> peersOf(const Study& study, const std::vector<bool>& isUsed) {
  std::map<std::pair<int, std::string>, std::vector<ColumnIndex>> peers;
  for (ColumnIndex c = 0; c < study.table.columns.size(); ++c) {
    const Column& column = study.table.columns[c];
    const AssayIndex assay = study.layout.assayOfColumn[c];
    if (assay != noIndex && isUsed[assay])
      peers[{study.layout.fractionOfColumn[c], column.channel.empty() ? "" : column.run}].push_back(c);
  }
  std::vector<std::vector<ColumnIndex>> sets;
  sets.reserve(peers.size());
  for (auto& [key, columns] : peers) sets.push_back(std::move(columns));
  return sets;
}

/// Each column's values, in stretches of time that hold equally many of the study's ions.
struct Coverage {
  static constexpr int bins = 20;
  std::vector<double> edges;
  Eigen::ArrayXXd counts;  ///< Bins by columns. A further bin has the ions with no time.

  static Coverage of(const IonTable& table) {
    std::vector<double> times;
    for (const Ion& ion : table.ions) times.push_back(ion.rt);
    std::erase_if(times, isMissing);
    std::ranges::sort(times);
    Coverage result{{}, Eigen::ArrayXXd::Zero(bins + 1, std::ssize(table.columns))};
    for (int k = 0; k <= bins && !times.empty(); ++k) result.edges.push_back(times[k * (times.size() - 1) / bins]);
    for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
      const double rt = table.ions[ion].rt;
      const auto bin = isMissing(rt) ? bins
                                     : std::upper_bound(result.edges.begin() + 1, result.edges.end() - 1, rt) -
                                           result.edges.begin() - 1;
      for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m)
        result.counts(bin, table.measurements.column[m]) += isMissing(table.measurements.intensity[m]) ? 0 : 1;
    }
    return result;
  }
};

void findGap(const Eigen::ArrayXd& own, const Eigen::ArrayXd& typical, const Coverage& coverage,
             const std::string& name, Summary& summary) {
  constexpr double leastExpected = 25;
  constexpr double nearlyNone = 0.1;
  const Eigen::ArrayXd shares = own / typical;
  const double depth = std::fmin(1, stats::quantile({shares.begin(), shares.end() - 1}, 0.8));
  int longest = 0;
  int end = 0;
  for (int bin = 0, length = 0; bin < Coverage::bins; ++bin) {
    length = own(bin) <= nearlyNone * depth * typical(bin) && typical(bin) > 0 ? length + 1 : 0;
    if (length > longest && depth * typical.segment(bin + 1 - length, length).sum() >= leastExpected)
      std::tie(longest, end) = std::pair(length, bin + 1);
  }
  if (longest == 0) return;
  const auto minute = [&](int edge) { return formatNumber(std::round(coverage.edges[edge] / 60)); };
  summary.flag(name, "gap",
               "has next to no ions from minute " + minute(end - longest) + " to " + minute(end) +
                   ", where the other runs have " +
                   formatPercent(typical.segment(end - longest, longest).sum() / typical.sum()) +
                   " of theirs. Did the spray fail?");
}

void compareCounts(const Eigen::ArrayXXd& counts, const std::vector<std::string>& names, double leastShare,
                   const Coverage& coverage, Summary& summary) {
  Eigen::ArrayXd typical(counts.rows());
  // The upper of two, since a failure only takes ions away.
  for (Eigen::Index bin = 0; bin < counts.rows(); ++bin)
    typical(bin) = stats::quantile({counts.row(bin).begin(), counts.row(bin).end()}, names.size() == 2 ? 1 : 0.5);
  constexpr double enoughToTell = 20;
  for (std::size_t k = 0; k < names.size() && typical.sum() >= enoughToTell; ++k) {
    if (counts.col(k).sum() < leastShare * typical.sum())
      summary.flag(names[k], "few_ions",
                   "has " + formatNumber(counts.col(k).sum()) + " values, where the others have about " +
                       formatNumber(std::round(typical.sum())) + ".");
    findGap(counts.col(k), typical, coverage, names[k], summary);
  }
}

/// A plex's run is held against the same fraction of the other plexes.
void comparePlexRuns(const Study& study, const std::vector<std::vector<ColumnIndex>>& runs, const Coverage& coverage,
                     Summary& summary) {
  std::map<int, std::vector<ColumnIndex>> ofFraction;
  for (const auto& channels : runs)
    ofFraction[study.layout.fractionOfColumn[channels.front()]].push_back(
        std::ranges::max(channels, {}, [&](ColumnIndex c) { return coverage.counts.col(c).sum(); }));
  for (const auto& [fraction, fullest] : ofFraction) {
    std::vector<std::string> names;
    for (const ColumnIndex c : fullest) names.push_back(study.table.columns[c].run);
    compareCounts(coverage.counts(Eigen::all, fullest), names, 0.25, coverage, summary);
  }
}

/// Real fractions hold different peptides. Replicates that a design calls fractions hold the same.
void checkFractionsDiffer(const Study& study, Summary& summary) {
  const IonTable& table = study.table;
  const std::size_t fractions = study.layout.fractions().size();
  if (fractions < 2 || !table.columns.front().channel.empty()) return;
  const PeptideRows peptides = collectPeptides(table, study.annotation, PeptideLevel::Ion);
  double values = 0;
  double distinct = 0;
  std::vector<ColumnIndex> columns;
  std::vector<std::size_t> lastRow(study.layout.assays.size(), noIndex);
  for (std::size_t row = 0; row < peptides.rows.size(); ++row) {
    columns.clear();
    for (const IonIndex ion : peptides.ions[row])
      columns.insert(columns.end(), &table.measurements.column[table.first[ion]],
                     table.measurements.column.data() + table.first[ion + 1]);
    sortUnique(columns);
    for (const ColumnIndex c : columns) {
      if (study.layout.assayOfColumn[c] == noIndex) continue;
      ++values;
      if (std::exchange(lastRow[study.layout.assayOfColumn[c]], row) != row) ++distinct;
    }
  }
  const double runsPerAssay = static_cast<double>(table.columns.size()) / static_cast<double>(lastRow.size());
  if (distinct >= 20 && runsPerAssay > 1 && (values / distinct - 1) / (runsPerAssay - 1) > 0.5) {
    summary.flag("", "fractions_alike",
                 "The fractions of a sample share nearly all their ions, as replicates do, yet they are added up into "
                 "one column. "
                 "If they are replicates, give each run its own sample, or its own Fraction_Group.");
  }
}

/// The median log2 ratio of some assays' ions to the same ions in all other assays.
std::vector<double> ratiosToOthers(const Study& study, const std::vector<bool>& isAsked,
                                   const std::vector<bool>& isUsed) {
  const IonTable& table = study.table;
  std::vector<std::vector<double>> ratios(isAsked.size());
  for (IonIndex ion = 0; ion < table.ions.size(); ion += toIndex(table.measurements.size() / 2000000 + 1)) {
    std::vector<std::pair<AssayIndex, double>> asked;
    std::vector<double> others;
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      const AssayIndex assay = study.layout.assayOfColumn[table.measurements.column[m]];
      if (assay != noIndex && isAsked[assay]) asked.emplace_back(assay, table.measurements.intensity[m]);
      if (assay != noIndex && !isAsked[assay] && isUsed[assay]) others.push_back(table.measurements.intensity[m]);
    }
    const double typical = stats::medianInPlace(others);
    for (const auto& [assay, value] : asked) ratios[assay].push_back(std::log2(value / typical));
  }
  std::vector<double> medians;
  medians.reserve(ratios.size());
  for (std::vector<double>& own : ratios) medians.push_back(stats::medianInPlace(own));
  return medians;
}

void checkAmounts(const Study& study, const std::vector<bool>& isUsed, Summary& summary) {
  AbundanceMatrix raw = profilesOf(study, study.table.measurements.intensity, isUsed);
  const std::vector<double> levels = centreAssays(raw);
  const bool isPlex = !study.table.columns.front().channel.empty();
  const auto setOf = [&](std::size_t a) { return isPlex ? study.layout.assays.assays[a].fractionGroup : 0; };
  std::map<int, std::vector<double>> ofSet;
  for (std::size_t a = 0; a < levels.size(); ++a) ofSet[setOf(a)].push_back(levels[a]);
  for (auto& [set, own] : ofSet) own = {stats::median(own)};
  // A sample is part of its ions' means, so its level understates how far it is from the others.
  const double limit = isPlex ? 1 : 2;
  std::vector<bool> isSuspect;
  for (std::size_t a = 0; a < levels.size(); ++a)
    isSuspect.push_back(std::abs(levels[a] - ofSet[setOf(a)].front()) > limit * 0.8);
  if (std::ranges::count(isSuspect, true) == 0) return;
  const std::vector<double> ratios = ratiosToOthers(study, isSuspect, isUsed);
  for (std::size_t a = 0; a < levels.size(); ++a) {
    const double shift = isSuspect[a] && isMissing(ratios[a]) ? levels[a] - ofSet[setOf(a)].front() : ratios[a];
    if (!(std::abs(shift) > limit)) continue;
    summary.flag(study.layout.assays.assays[a].name, "amount",
                 "has " + formatNumber(std::exp2(std::abs(shift)), 3) + " times " + (shift < 0 ? "less" : "more") +
                     " signal than the typical sample. Normalising makes it look like the others." +
                     (shift < 0 ? " If it is a blank or a negative control, leave it out, or do not normalise." : ""));
  }
}

/// The ions of a protein share its biology, so how far they disagree in a run is noise.
void checkNoise(const Study& study, std::span<const double> corrected, const std::vector<bool>& isUsed,
                Summary& summary) {
  const IonTable& table = study.table;
  std::vector<std::uint32_t> groupOfIon;
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) groupOfIon.push_back(study.annotation.groupOfIon(ion));
  const Buckets ions(study.annotation.groups.names.size(), groupOfIon);
  std::vector<std::vector<double>> differences(table.columns.size());
  for (std::size_t group = 0; group < ions.size(); group += table.measurements.size() / 300000 + 1) {
    std::vector<double> previous(table.columns.size(), missing);
    for (const IonIndex ion : ions[group]) {
      const auto values = corrected.subspan(table.first[ion], table.first[ion + 1] - table.first[ion]);
      const double typical = stats::countKnown(values) < 3 ? missing : stats::median({values.begin(), values.end()});
      for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
        const double deviation = std::log2(corrected[m] / typical);
        const ColumnIndex c = table.measurements.column[m];
        differences[c].push_back(deviation - std::exchange(previous[c], deviation));
      }
    }
  }
  std::vector<double> noise;
  for (ColumnIndex c = 0; c < differences.size(); ++c) {
    const AssayIndex assay = study.layout.assayOfColumn[c];
    const bool isJudged = assay != noIndex && isUsed[assay] && stats::countKnown(differences[c]) >= 50;
    noise.push_back(isJudged ? stats::robustSd(differences[c]) : missing);
  }
  const double usual = stats::median(noise);
  for (ColumnIndex c = 0; c < noise.size() && usual > 0.01; ++c) {
    if (noise[c] > 2 * usual)
      summary.flag(table.columns[c].run, "noisy",
                   "is noisy: the ions of a protein disagree " + formatNumber(noise[c] / usual, 2) +
                       " times as much as in the typical run.");
  }
}

void checkUsedShare(const Study& study, Summary& summary) {
  const auto identified =
      std::ranges::count_if(study.annotation.peptideOfIon, [](PeptideIndex peptide) { return peptide != noIndex; });
  const auto usable = std::ranges::count_if(indices(study.table.ions.size()),
                                            [&](IonIndex ion) { return study.annotation.groupOfIon(ion) != noIndex; });
  if (2 * usable >= identified) return;
  summary.flag("", "left_out",
               formatPercent(1 - static_cast<double>(usable) / static_cast<double>(identified)) +
                   " of the identified ions count for no protein, since they belong to several or to none.");
}

}  // namespace

void checkRuns(const Study& study, const std::vector<bool>& isUsed, Summary& summary) {
  const Coverage coverage = Coverage::of(study.table);
  const std::vector<std::vector<ColumnIndex>> peers = peersOf(study, isUsed);
  const bool isPlex = !study.table.columns.front().channel.empty();
  for (const std::vector<ColumnIndex>& columns : peers) {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const ColumnIndex c : columns) names.push_back(study.table.columns[c].name());
    compareCounts(coverage.counts(Eigen::all, columns), names, isPlex ? 0.7 : 0.5, coverage, summary);
  }
  if (isPlex) comparePlexRuns(study, peers, coverage, summary);
  checkAmounts(study, isUsed, summary);
  checkFractionsDiffer(study, summary);
  checkUsedShare(study, summary);
}

void checkLinks(const IonTable& table, const std::vector<bool>& isDropped, Summary& summary) {
  std::vector<double> all(table.columns.size());
  std::vector<double> linked(table.columns.size());
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      ++all[table.measurements.column[m]];
      linked[table.measurements.column[m]] += !isDropped[ion] && table.first[ion + 1] - table.first[ion] > 1 ? 1 : 0;
    }
  }
  if (std::ranges::max(linked) == 0) return summary.flag("", "few_links", "No feature was linked to another run.");
  std::ranges::transform(linked, all, linked.begin(), std::divides());
  const double typical = stats::median(linked);
  for (std::size_t c = 0; c < linked.size(); ++c) {
    if (linked[c] < typical / 2)
      summary.flag(table.columns[c].run, "few_links",
                   "links " + formatPercent(linked[c]) + " of its features, and the typical run " +
                       formatPercent(typical) + ".");
  }
}

void checkStudy(const Study& study, std::span<const double> corrected, std::vector<bool> isUsed, Summary& summary) {
  isUsed.resize(study.layout.assays.size(), true);
  const bool isLabelFree = study.table.columns.front().channel.empty();
  sideBySide(summary, {[&](Summary& own) { checkRuns(study, isUsed, own); },
                       [&](Summary& own) {
                         if (isLabelFree) checkNoise(study, corrected, isUsed, own);
                       },
                       [&](Summary& own) {
                         checkSamples(profilesOf(study, corrected, isUsed), study.layout.assays, study.conditions, own);
                       }});
}

}  // namespace preciquant::quality
