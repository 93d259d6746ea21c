#include "preciquant/core/model/ChannelRoles.h"
#include "preciquant/methods/intequan/Calibration.h"

namespace preciquant::intequan {

SamplePlan SamplePlan::of(const AssayTable& assays, const std::string& lotFactor, const std::string& subjectFactor,
                          const Levels& conditions) {
  SamplePlan plan{assays.names(),
                  marks(assays, {"is_reference", "is_pool", "is_qc"}),
                  assays.subjects(subjectFactor).ofAssay,
                  conditions.ofAssay,
                  std::vector(assays.size(), missing),
                  {}};
  if (const auto order = assays.findFactor({"Run_Order", "Injection_Order", "Order"}))
    plan.runOrder = assays.numbers(*order);
  if (const auto lot = lotFactor.empty()
                           ? assays.findFactor({"Lot", "SIS_Lot", "Standard_Lot", "Lot_Number", "Lot_No", "Lot_ID"})
                           : lotFactor)
    plan.lots = assays.values(*lot);

  // Aliquots of a pooled standard are replicates, even where each has a sample name of its own.
  std::vector<AssayIndex> pooled;
  std::vector<std::uint32_t> poolSets;
  for (AssayIndex a = 0; a < assays.size(); ++a) {
    if (!plan.isClinical[a]) continue;
    pooled.push_back(a);
    poolSets.push_back(plan.replicateSet[a]);
  }
  sortUnique(poolSets);
  if (poolSets.size() == pooled.size()) {
    for (const AssayIndex a : pooled) plan.replicateSet[a] = poolSets.front();
  }
  if (pooled.size() < assays.size()) plan.isClinical.flip();
  return plan;
}

SamplePlan SamplePlan::subset(const std::vector<AssayIndex>& assays) const {
  SamplePlan part;
  for (const AssayIndex a : assays) {
    part.names.push_back(names[a]);
    part.isClinical.push_back(isClinical[a]);
    part.replicateSet.push_back(replicateSet[a]);
    part.condition.push_back(condition[a]);
    part.runOrder.push_back(runOrder[a]);
    if (!lots.empty()) part.lots.push_back(lots[a]);
  }
  return part;
}

}  // namespace preciquant::intequan
