#include "Help.h"

#include <algorithm>
#include <filesystem>

#include "preciquant/core/base/Text.h"
#include "preciquant/formats/table/TableWriter.h"

namespace preciquant::cli {
namespace {

/// Beside an installation's programs, or beside the build folder of a clone.
std::string manualPath() {
  std::error_code error;
  const std::filesystem::path prefix =
      std::filesystem::read_symlink("/proc/self/exe", error).parent_path().parent_path();
  for (const std::filesystem::path& folder : {prefix / "share/doc/preciquant", prefix.parent_path()}) {
    if (std::filesystem::exists(folder / "docs/options.md", error)) return folder / "README.md";
  }
  return "share/doc/preciquant/README.md of the installation";
}

}  // namespace

std::string helpFooter(const ToolInfo& info) {
  std::string text;
  if (!info.example.empty()) text += "Example:\n  " + info.name + " " + info.example + "\n\n";
  if (!info.exports.empty()) text += "It reads these exports as they are:\n  " + info.exports + "\n\n";
  return text + "The manual: " + manualPath() + "\n";
}

void writeFindings(io::OutputFile& file, const Summary& summary) {
  table::TableWriter writer(file, {"sample", "flag", "reason"});
  for (const auto& [subject, flag, reason] : summary.findings()) writer.row(subject, flag, reason);
  for (const std::string& warning : summary.warnings()) {
    if (std::ranges::count(summary.findings(), warning, &Summary::Finding::reason) == 0)
      writer.row("", "warning", warning);
  }
  if (summary.warnings().empty()) writer.row("", "ok", "");
}

}  // namespace preciquant::cli
