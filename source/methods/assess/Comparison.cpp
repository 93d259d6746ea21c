#include "preciquant/methods/assess/Comparison.h"

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/core/stats/Distributions.h"
#include "preciquant/core/stats/Inference.h"

namespace preciquant::assess {
namespace {

std::span<const double> rowOf(const AbundanceMatrix& values, Eigen::Index row) {
  return {values.row(row).data(), static_cast<std::size_t>(values.cols())};
}

/// Logarithms about each protein's mean, in the cells that `other` has too.
AbundanceMatrix relativeLogs(const AbundanceMatrix& values, const AbundanceMatrix& other) {
  AbundanceMatrix logs = (values + 0 * other).unaryExpr([](double value) { return std::log(value); });
  for (Eigen::Index p = 0; p < logs.rows(); ++p) logs.row(p).array() -= stats::mean(rowOf(logs, p));
  return logs;
}

/// Each protein's differences between groups, by an analysis of variance.
struct GroupDifferences {
  std::vector<double> excessSquares;  ///< Beyond what the noise alone would give.
  std::vector<double> qValues;
};

GroupDifferences groupDifferences(AbundanceMatrix logs, const Levels& levels) {
  constexpr Eigen::Index enoughForLoading = 20;
  for (Eigen::Index a = 0; a < logs.cols() && logs.rows() >= enoughForLoading;
       ++a) {  // Chance differences in loading are not real.
    logs.col(a).array() -= stats::median({logs.col(a).begin(), logs.col(a).end()});
  }
  GroupDifferences result;
  std::vector<double> pValues;
  for (Eigen::Index p = 0; p < logs.rows(); ++p) {
    const stats::OneWay analysis = stats::oneWay(rowOf(logs, p), levels.ofAssay);
    result.excessSquares.push_back(analysis.betweenSquares -
                                   analysis.betweenFreedom * analysis.withinSquares / analysis.withinFreedom);
    pValues.push_back(analysis.pValue());
  }
  result.qValues = stats::adjustForFalseDiscoveries(pValues);
  return result;
}

double differenceRatio(const AbundanceMatrix& first, const AbundanceMatrix& second, const Levels& levels) {
  const GroupDifferences a = groupDifferences(first, levels);
  const GroupDifferences b = groupDifferences(second, levels);
  double sumA = 0;
  double sumB = 0;
  int count = 0;
  for (std::size_t p = 0; p < a.qValues.size(); ++p) {
    constexpr double significance = 0.05;
    if (!(std::min(a.qValues[p], b.qValues[p]) < significance) || isMissing(a.excessSquares[p] + b.excessSquares[p]))
      continue;
    sumA += a.excessSquares[p];
    sumB += b.excessSquares[p];
    ++count;
  }
  return count >= 3 && sumA > 0 ? std::sqrt(std::max(0.0, sumB) / sumA) : missing;
}

std::string verdictOn(const Comparison& c) {
  constexpr double significance = 0.05;
  constexpr double noticeableShrinkage = 0.9;
  if (c.firstCv.empty()) return c.first + " and " + c.second + " share no protein that has replicates.";
  const bool secondWins = c.paired.lowerInSecond > c.paired.lowerInFirst;
  const std::string& winner = secondWins ? c.second : c.first;
  const std::string& loser = secondWins ? c.first : c.second;
  const std::string evidence =
      "a lower CV for " + std::to_string(std::max(c.paired.lowerInFirst, c.paired.lowerInSecond)) + " of " +
      std::to_string(c.firstCv.size()) + " shared proteins (p = " + formatNumber(c.paired.signTestP, 2) + ")";
  if (!(c.paired.signTestP < significance))
    return "Neither is clearly more precise: " + winner + " has " + evidence + ".";

  const double winnerCv = stats::median(secondWins ? c.secondCv : c.firstCv);
  const double loserCv = stats::median(secondWins ? c.firstCv : c.secondCv);
  if (winnerCv > loserCv) {
    return "Neither is clearly more precise: " + winner + " has " + evidence + ", but the higher median CV, " +
           formatPercent(winnerCv) + " against " + formatPercent(loserCv) + ".";
  }
  const double kept = secondWins ? c.differenceRatio : 1 / c.differenceRatio;
  const std::string win = winner + " is more precise than " + loser + ", with " + evidence + ". ";
  if (isMissing(kept))
    return win + "The data has no clear differences between conditions, so it is not known whether it keeps them.";
  constexpr double negligible = 0.005;
  const std::string sizes = std::abs(kept - 1) < negligible
                                ? "differences between conditions are just as large"
                                : "differences between conditions are " + formatPercent(std::abs(kept - 1)) +
                                      (kept < 1 ? " smaller" : " larger");
  if (kept < noticeableShrinkage) {
    std::vector<double> restored = secondWins ? c.secondCv : c.firstCv;
    for (double& cv : restored) cv /= kept * noticeableShrinkage;  // With a margin, since the ratio is an estimate.
    const PairedCvs fair = comparePaired(restored, secondWins ? c.firstCv : c.secondCv);
    if (fair.lowerInFirst <= fair.lowerInSecond || !(fair.signTestP < significance)) {
      return "No gain: " + winner + " has " + evidence + ", but it only shrinks the data. Its " + sizes + ".";
    }
  }
  return win + "Its " + sizes + ".";
}

/// Rows of the two matrices that are the same protein: by name, or else by a group's leading accession.
std::pair<std::vector<std::uint32_t>, std::vector<std::uint32_t>> sharedRows(const ProteinMatrix& first,
                                                                             const ProteinMatrix& second) {
  TextMap<std::uint32_t> rowOfName;
  const auto leaderOf = [](const std::string& name) { return name.substr(0, name.find(';')); };
  for (std::uint32_t p = 0; p < second.proteins.size(); ++p) rowOfName.emplace(second.proteins[p], p);
  for (std::uint32_t p = 0; p < second.proteins.size(); ++p) rowOfName.emplace(leaderOf(second.proteins[p]), p);
  std::pair<std::vector<std::uint32_t>, std::vector<std::uint32_t>> rows;
  std::vector<bool> taken(second.proteins.size());
  for (std::uint32_t p = 0; p < first.proteins.size(); ++p) {
    auto found = rowOfName.find(first.proteins[p]);
    if (found == rowOfName.end()) found = rowOfName.find(leaderOf(first.proteins[p]));
    if (found == rowOfName.end() || taken[found->second]) continue;
    taken[found->second] = true;
    rows.first.push_back(p);
    rows.second.push_back(found->second);
  }
  return rows;
}

}  // namespace

PairedCvs comparePaired(std::span<const double> first, std::span<const double> second) {
  constexpr double roundingError = 1e-8;
  PairedCvs result;
  std::vector<double> reductions;
  for (std::size_t p = 0; p < first.size(); ++p) {
    reductions.push_back(first[p] - second[p]);
    if (std::abs(reductions.back()) > roundingError)
      ++(reductions.back() > 0 ? result.lowerInSecond : result.lowerInFirst);
  }
  result.medianReduction = stats::median(std::move(reductions));
  result.signTestP = stats::signTestP(result.lowerInFirst, result.lowerInSecond);
  return result;
}

double concordance(std::span<const double> x, std::span<const double> y) {
  std::vector<double> a;
  std::vector<double> b;
  double squares = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (isMissing(x[i] + y[i])) continue;
    a.push_back(x[i]);
    b.push_back(y[i]);
    squares += stats::square(x[i] - y[i]);
  }
  const auto n = static_cast<double>(a.size());
  return 1 - squares / ((stats::variance(a) + stats::variance(b)) * (n - 1) +
                        n * stats::square(stats::mean(a) - stats::mean(b)));
}

Comparison compareResults(const AssessedResult& first, const AssessedResult& second, const ReplicatePlan& plan) {
  Comparison result{first.name, second.name};
  const auto [rowsA, rowsB] = sharedRows(first.matrix, second.matrix);
  const AbundanceMatrix a = first.matrix.values(rowsA, Eigen::all);
  const AbundanceMatrix b = second.matrix.values(rowsB, Eigen::all);
  std::vector<double> correlations;
  for (Eigen::Index p = 0; p < a.rows(); ++p) {
    correlations.push_back(stats::pearson(rowOf(a, p), rowOf(b, p)));
    const double cvA = first.precision.decisiveCv()[rowsA[p]];
    const double cvB = second.precision.decisiveCv()[rowsB[p]];
    if (isMissing(cvA + cvB)) continue;
    result.firstCv.push_back(cvA);
    result.secondCv.push_back(cvB);
  }
  result.paired = comparePaired(result.firstCv, result.secondCv);
  result.pearson = stats::median(correlations);
  const AbundanceMatrix logsA = relativeLogs(a, b);
  const AbundanceMatrix logsB = relativeLogs(b, a);
  result.concordance = concordance({logsA.data(), static_cast<std::size_t>(a.size())},
                                   {logsB.data(), static_cast<std::size_t>(b.size())});
  result.differenceRatio = differenceRatio(logsA, logsB, plan.conditions);
  if (isMissing(result.differenceRatio)) result.differenceRatio = differenceRatio(logsA, logsB, plan.sets);
  result.verdict = verdictOn(result);
  return result;
}

}  // namespace preciquant::assess
