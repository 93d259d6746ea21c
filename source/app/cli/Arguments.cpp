#include "Arguments.h"

#include <algorithm>
#include <filesystem>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::cli {
namespace {

const Option* optionNamed(const std::string& argument, const std::vector<Option>& options) {
  const auto found = std::ranges::find_if(options, [&](const Option& option) { return argument == "-" + option.name; });
  return found == options.end() ? nullptr : &*found;
}

bool isStrayDash(const std::string& argument, const std::vector<Option>& options) {
  return argument.starts_with('-') && argument.size() > 1 && !parseDouble(argument) &&
         optionNamed(argument, options) == nullptr &&
         !isOneOf(
             argument,
             "-ini|-log|-instance|-debug|-threads|-write_ini|-write_ctd|-no_progress|-force|-test|--help|--helphelp");
}

}  // namespace

std::vector<std::string> prepareArguments(std::vector<std::string> arguments, const std::vector<Option>& options) {
  for (std::size_t i = 2; i < arguments.size(); ++i) {
    const Option* option = optionNamed(arguments[i - 1], options);
    const bool takesText =
        option != nullptr && (option->kind == Option::Kind::Text || option->kind == Option::Kind::Texts);
    if (takesText && isStrayDash(arguments[i], options)) arguments[i].insert(0, "\\");
    if (arguments[i - 1] != "-log") continue;
    for (std::size_t other = 1; other < arguments.size(); ++other) {
      requireOption(other == i || io::resolvedPath(arguments[other]) != io::resolvedPath(arguments[i]), "log",
                    "names " + arguments[i] + ", which another option has too. The log needs a file of its own.");
    }
  }
  return arguments;
}

std::string unescapeDash(const std::string& text) { return text.starts_with("\\-") ? text.substr(1) : text; }

std::string hintOnDashes(const std::vector<std::string>& arguments, const std::vector<Option>& options) {
  const Option* last = nullptr;
  for (const std::string& argument : arguments) {
    if (last != nullptr && last->kind == Option::Kind::Texts && isStrayDash(argument, options))
      return "If " + inQuotes(argument) + " is a value of -" + last->name + ", write it as '\\" + argument +
             "', with the quotes.";
    if (argument.starts_with('-')) last = optionNamed(argument, options);
  }
  return {};
}

std::string warningOnExtension(const std::string& path, const std::string& format, char delimiter) {
  const std::filesystem::path name = path.ends_with(".gz") ? path.substr(0, path.size() - 3) : path;
  const std::string extension = name.has_extension() ? name.extension().string().substr(1) : "";
  const std::string own = format == "tsv" && delimiter == ',' ? "csv" : format;
  if (isOneOf(extension, own) ||
      !isOneOf(extension, "tsv|csv|xlsx|xls|parquet|html|mzTab|consensusXML|featureXML|mzML"))
    return {};
  const bool isTable = format == "tsv";
  const std::string held = !isTable ? format : delimiter == ',' ? "comma-separated text" : "tab-separated text";
  return path + " holds " + held + ", whatever its name says." +
         (isTable && isOneOf(extension, "csv") ? " For commas, give -delimiter comma." : "") +
         (format == "consensusXML" && isOneOf(extension, "tsv|csv") ? " The table of proteins is -out_proteins." : "");
}

}  // namespace preciquant::cli
