#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/Design.h"

namespace preciquant {

enum class ChannelRole {
  Sample,
  Reference,  ///< A pool or bridge. It is quantified, but is not one of the study's samples.
  Unused,     ///< Empty or excluded.
};

/// From the design's columns `is_reference`, `is_empty` and `is_excluded`, and from MSstatsTMT's conditions "Norm" and
/// "Empty". Throws IncompatibleInput for a mark that is neither yes nor no.
std::vector<ChannelRole> channelRoles(const AssayTable& assays);

/// Gives the role to the assays with these channel or sample names. Throws InvalidOption for a name that matches none.
void assignRole(ChannelRole role, const std::vector<std::string>& names, const std::string& option,
                const AssayTable& assays, std::vector<ChannelRole>& roles);

/// A yes-or-no column of the design. All false if it has none of the alternatives.
std::vector<bool> marks(const AssayTable& assays, const std::vector<std::string>& alternatives);

}  // namespace preciquant
