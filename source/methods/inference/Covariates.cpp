#include "Covariates.h"

#include <algorithm>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::inference {
namespace {

bool isNumber(const std::string& value) { return std::isfinite(parseDouble(value).value_or(missing)); }
bool isText(const std::string& value) { return !value.empty() && !isNumber(value); }

/// One stray cell would turn a measured covariate into a factor that uses up the degrees of freedom.
void refuseStrayText(const AssayTable& assays, const std::string& name, const std::vector<std::string>& values,
                     const Levels& levels) {
  constexpr int mostNumberedLevels = 5;
  const auto numbers = std::ranges::count_if(levels.names, isNumber);
  if (numbers <= mostNumberedLevels) return;
  const auto stray = std::ranges::find_if(values, isText);
  throw IncompatibleInput(
      assays.source + ": the covariate " + inQuotes(name) + " has " + std::to_string(numbers) +
      " different numbers, but " + inQuotes(*stray) + " for sample " +
      inQuotes(assays.assays[stray - values.begin()].sample) +
      ". Write NA for a missing value. If the numbers are names of levels, put a letter before them.");
}

}  // namespace

bool allAreNumbers(const std::vector<std::string>& values) { return std::ranges::none_of(values, isText); }

void appendIndicators(const Levels& levels, Eigen::MatrixXd& columns) {
  for (std::uint32_t level = 1; level < levels.names.size(); ++level) {
    columns.conservativeResize(Eigen::NoChange, columns.cols() + 1);
    for (Eigen::Index a = 0; a < columns.rows(); ++a)
      columns(a, columns.cols() - 1) =
          levels.ofAssay[a] == noIndex ? missing : static_cast<double>(levels.ofAssay[a] == level);
  }
}

Eigen::MatrixXd covariateColumns(const AssayTable& assays, const std::vector<std::string>& names,
                                 const std::vector<bool>& used, Summary& summary) {
  Eigen::MatrixXd columns(assays.size(), 0);

  for (const std::string& name : names) {
    std::vector<std::string> values = assays.values(name);
    for (std::size_t a = 0; a < values.size(); ++a) {
      if (!used[a]) values[a].clear();
    }
    if (allAreNumbers(values)) {
      summary.result("covariate " + name, "numeric");
      columns.conservativeResize(Eigen::NoChange, columns.cols() + 1);
      for (Eigen::Index a = 0; a < columns.rows(); ++a)
        columns(a, columns.cols() - 1) = parseDouble(values[a]).value_or(missing);
      continue;
    }
    const Levels levels = Levels::of(values);
    refuseStrayText(assays, name, values, levels);
    summary.result("covariate " + name, "a factor with the levels " + listed(levels.names));
    appendIndicators(levels, columns);
  }
  return columns;
}

Levels independentUnits(const Samples& samples, const Levels& levels, const Eigen::MatrixXd& covariates) {
  std::vector<std::string> rows(covariates.rows(), "=");
  for (Eigen::Index a = 0; a < covariates.rows(); ++a) {
    for (const double value : covariates.row(a)) rows[a] += formatNumber(value) + ' ';
    if (covariates.row(a).hasNaN()) rows[a].clear();
  }
  return crossed(crossed(samples.subjectsAreNumbered ? samples.samples : samples.subjects, levels), Levels::of(rows));
}

}  // namespace preciquant::inference
