#include "preciquant/methods/assess/VarianceSources.h"

#include <set>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/LinearModels.h"
#include "preciquant/core/stats/PrincipalComponents.h"

namespace preciquant::assess {
namespace {

/// Of factors that group the assays alike, only the first is kept: nothing could tell them apart.
std::vector<std::vector<std::uint32_t>> usableFactors(const AssayTable& assays, std::vector<std::string>& names) {
  const bool areNamed = !names.empty();
  if (!areNamed) {
    names = assays.factorNames;
    names.insert(names.end(), {"Sample", "Fraction_Group"});
  }
  std::vector<std::vector<std::uint32_t>> factors;
  std::erase_if(names, [&](const std::string& name) {
    std::vector<std::string> values = assays.values(name);
    std::ranges::replace(values, std::string(), std::string("NA"));
    const Levels levels = Levels::of(values);
    const bool usable = levels.names.size() > 1 && levels.names.size() < assays.size() &&
                        std::ranges::count(factors, levels.ofAssay) == 0;
    requireOption(usable || !areNamed, "factors",
                  "names " + inQuotes(name) +
                      ", which has one value, or no repeated value, or groups the samples as another factor does.");
    if (usable) factors.push_back(levels.ofAssay);
    return !usable;
  });
  return factors;
}

}  // namespace

VarianceSources analyseVarianceSources(const ProteinMatrix& matrix, const AssayTable& assays,
                                       std::vector<std::string> factors, Summary& summary) {
  constexpr double wantedShare = 0.9;
  const stats::PrincipalComponents pca = stats::principalComponents(matrix.values, true);
  const auto groupings = usableFactors(assays.subset(pca.samples), factors);

  const std::size_t incomplete = matrix.proteins.size() - pca.variables;
  if (groupings.empty() || pca.shares.size() < 2) {
    summary.warn(
        "There are no variance components: they need a factor that groups the samples, and two proteins that are in "
        "all of them.");
    return {{}, {}, 0, incomplete};
  }
  VarianceSources result{std::move(factors), {}, 2, incomplete};
  while (result.components < pca.shares.size() && pca.shares.head(result.components).sum() < wantedShare)
    ++result.components;
  Eigen::MatrixXd shares(groupings.size() + 1, result.components);
  parallelFor(result.components, [&](std::size_t c) {
    const Eigen::VectorXd variances = stats::fitVarianceComponents(pca.scores.col(c), groupings);
    shares.col(c) = pca.shares(c) * variances / variances.sum();
  });
  const Eigen::VectorXd total = shares.rowwise().sum() / shares.sum();
  result.factors.emplace_back("residual");
  result.shares.assign(total.begin(), total.end());
  return result;
}

}  // namespace preciquant::assess
