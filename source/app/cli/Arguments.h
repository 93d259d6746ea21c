#pragma once

#include <string>
#include <vector>

#include "preciquant/app/cli/OptionList.h"

namespace preciquant::cli {

/// The command line as OpenMS can parse it, which takes any word that starts with '-' for an option. A text such as
/// "-Dox" gets a backslash in front where it directly follows its option. Throws InvalidOption if `-log` names a file
/// that another option has, since OpenMS appends to the log before a tool can look.
std::vector<std::string> prepareArguments(std::vector<std::string> arguments, const std::vector<Option>& options);

/// Takes that backslash off again.
std::string unescapeDash(const std::string& text);

/// Says how to write a later word of a list that starts with '-'. Empty if there is none.
std::string hintOnDashes(const std::vector<std::string>& arguments, const std::vector<Option>& options);

/// Empty if the name's extension suits what an output holds, or is one that says nothing.
std::string warningOnExtension(const std::string& path, const std::string& format, char delimiter);

}  // namespace preciquant::cli
