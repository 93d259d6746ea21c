#include "preciquant/methods/intequan/MethodComparison.h"

#include "preciquant/core/base/Error.h"

namespace preciquant::intequan {

MethodComparison compareMethods(const Areas& areas, const Panel& panel, const SamplePlan& plan) {
  std::vector<std::string> setNames;
  for (const std::uint32_t set : plan.replicateSet) setNames.push_back(set == noIndex ? "" : std::to_string(set));
  MethodComparison comparison;
  comparison.hasReplicates = Levels::of(setNames).names.size() < setNames.size() - std::ranges::count(setNames, "");
  if (!comparison.hasReplicates) std::ranges::fill(setNames, "all");
  const Levels sets = Levels::of(setNames);

  for (const Method method : {Method::Raw, Method::SisQuan, Method::Epn, Method::InteQuan}) {
    try {
      Quantification result = quantify(areas, panel, plan.names, plan.lots, {method});
      std::vector<std::uint32_t> targets = indices(result.isNormalizer.size());
      std::erase_if(targets, [&](std::uint32_t p) { return result.isNormalizer[p]; });
      result.proteins.keepRows(targets);
      comparison.methods.push_back({method, assess::measurePrecision(result.proteins, {"", sets, sets, {}}, {}), {}});
    } catch (const IncompatibleInput& error) {
      comparison.methods.push_back({method, std::nullopt, error.what()});
    }
  }
  return comparison;
}

}  // namespace preciquant::intequan
