#include "preciquant/core/model/ChannelRoles.h"

#include <algorithm>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"

namespace preciquant {

std::vector<bool> marks(const AssayTable& assays, const std::vector<std::string>& alternatives) {
  const auto factor = assays.findFactor(alternatives);
  if (!factor) return std::vector<bool>(assays.size());
  std::vector<bool> result;
  for (const std::string& value : assays.values(*factor)) {
    const std::string word = " " + lowerCase(value) + " ";
    result.push_back(contains(" 1 1.0 true t yes y x ", word));
    if (result.back() || value.empty() || contains(" 0 0.0 false f no n ", word)) continue;
    throw IncompatibleInput(assays.source + ": column " + inQuotes(*factor) + " must hold 1 or 0, but has " +
                            inQuotes(value) + ".");
  }
  return result;
}

std::vector<ChannelRole> channelRoles(const AssayTable& assays) {
  const std::vector<bool> reference = marks(assays, {"is_reference", "is_pool"});
  const std::vector<bool> empty = marks(assays, {"is_empty"});
  const std::vector<bool> excluded = marks(assays, {"is_excluded"});
  const auto factor = assays.conditionFactor();
  const std::vector<std::string> conditions = factor ? assays.values(*factor) : std::vector<std::string>(assays.size());
  std::vector<ChannelRole> roles(assays.size(), ChannelRole::Sample);
  const bool hasChannels = std::ranges::any_of(assays.assays, [](const Assay& assay) { return assay.label > 1; });
  for (std::size_t a = 0; a < roles.size(); ++a) {
    if (reference[a] || (hasChannels && isOneOf(conditions[a], "Norm"))) roles[a] = ChannelRole::Reference;
    if (empty[a] || excluded[a] || (hasChannels && isOneOf(conditions[a], "Empty"))) roles[a] = ChannelRole::Unused;
  }
  return roles;
}

void assignRole(ChannelRole role, const std::vector<std::string>& names, const std::string& option,
                const AssayTable& assays, std::vector<ChannelRole>& roles) {
  for (const std::string& name : names) {
    const auto isNamed = [&](const Assay& assay) { return assay.sample == name || assay.name == name; };
    const bool bySample = !parseDouble(name) && std::ranges::any_of(assays.assays, isNamed);
    bool found = false;
    for (std::size_t a = 0; a < roles.size(); ++a) {
      if (bySample ? !isNamed(assays.assays[a]) : channelKey(assays.assays[a].channel) != channelKey(name)) continue;
      roles[a] = role;
      found = true;
    }
    requireOption(found, option, "names " + inQuotes(name) + ", which is neither a channel nor a sample of the input.");
  }
}

}  // namespace preciquant
