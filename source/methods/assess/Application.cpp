#include <set>

#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/methods/assess/Trainer.h"

namespace preciquant::assess {
namespace {

/// Only 32 bits are kept. The letter stops a spreadsheet from taking the hash for a number.
std::string fingerprint(char kind, std::string_view text) {
  const std::uint64_t hash = stableHash(text);
  return kind + std::to_string(static_cast<std::uint32_t>(hash ^ (hash >> 32U)));
}

std::vector<std::uint32_t> rowsOfTerms(const Classifier& classifier, const ProteinMatrix& matrix) {
  std::vector<std::uint32_t> rows;
  for (const Classifier::Term& term : classifier.terms) rows.push_back(rowOfTerm(term, matrix));
  std::erase(rows, noIndex);
  return rows;
}

std::string ofValues(const std::vector<std::uint32_t>& rows, const ProteinMatrix& matrix, AssayIndex assay) {
  constexpr int digits = 6;  // What survives a spreadsheet.
  std::string text;
  for (const std::uint32_t row : rows) text += formatNumber(matrix.values(row, assay), digits) + " ";
  return fingerprint('v', text);
}

/// Whether most of the values lie beyond the training range. Format 1 has no range, so there it is tenfold each way.
bool isOffScale(const Classifier::Term& term, std::span<const double> values) {
  constexpr double assumedRange = 10;
  const double lowest = isMissing(term.lowest) ? term.centre / assumedRange : term.lowest;
  const double highest = isMissing(term.highest) ? term.centre * assumedRange : term.highest;
  // A few samples may well be extreme. A cohort's median may not.
  constexpr std::size_t cohort = 10;
  const double margin = stats::countKnown(values) >= cohort ? 1 : std::sqrt(highest / lowest);
  const double typical = stats::median({values.begin(), values.end()});
  return typical < lowest / margin || typical > highest * margin;
}

}  // namespace

std::vector<std::string> fingerprintsOf(const Classifier& classifier, const ProteinMatrix& matrix,
                                        const ClassLabels& labels) {
  const std::vector<std::uint32_t> rows = rowsOfTerms(classifier, matrix);
  std::vector<std::string> all;
  for (const AssayIndex assay : labels.assays) all.push_back(ofValues(rows, matrix, assay));
  for (const std::string& subject : labels.subjects.names) all.push_back(fingerprint('s', subject));
  sortUnique(all);
  return all;
}

void checkApplication(const Classifier& classifier, const ProteinMatrix& matrix, const Levels& subjects,
                      Summary& summary) {
  std::vector<std::string> offScale;
  for (const Classifier::Term& term : classifier.terms) {
    const std::uint32_t row = rowOfTerm(term, matrix);
    if (row != noIndex && isOffScale(term, {matrix.values.row(row).data(), matrix.assays.size()}))
      offScale.push_back(term.protein);
  }
  if (!offScale.empty()) {
    summary.warn("Most values of these proteins lie outside the training range: " + listed(offScale) +
                 ". The scores cannot be trusted. Were the samples quantified on another scale, or with another lot of "
                 "standards?");
  }
  const std::set<std::string> known(classifier.fingerprints.begin(), classifier.fingerprints.end());
  const std::vector<std::uint32_t> rows = rowsOfTerms(classifier, matrix);
  const auto same = std::ranges::count_if(indices(matrix.assays.size()),
                                          [&](AssayIndex a) { return known.contains(ofValues(rows, matrix, a)); });
  const auto named = std::ranges::count_if(
      subjects.names, [&](const std::string& name) { return known.contains(fingerprint('s', name)); });
  if (same > 0) {
    summary.warn("The model was trained on " + std::to_string(same) + " of these " +
                 std::to_string(matrix.assays.size()) + " samples. Its performance on them is no validation.");
  } else if (named > 0) {
    summary.warn("The model was trained on subjects with the names of " + std::to_string(named) + " of these " +
                 std::to_string(subjects.names.size()) +
                 ". If they are the same subjects, its performance on them is no validation.");
  }
}

}  // namespace preciquant::assess
