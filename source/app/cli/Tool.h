#pragma once

#include <string>
#include <vector>

#include "preciquant/app/cli/OptionList.h"
#include "preciquant/app/report/Report.h"
#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/core/base/Types.h"
#include "preciquant/formats/mztab/MzTab.h"

namespace preciquant::cli {

struct ToolInfo {
  std::string name;
  std::string description;
  std::string category;  ///< The menu of TOPPAS and KNIME.
  std::vector<Citation> citations;
  std::vector<std::string> actions;  ///< For the processing record.
  std::string example{};             ///< Options, for the help.
  std::string exports{};             ///< Other programs' tables that it reads.
};

/// One run of a tool.
struct Job {
  Summary summary;
  ProcessingRecord record;
  bool showsProgress = true;
  std::optional<report::Report> report;  ///< For the tool to fill, if the user wants one.
  mztab::UnimodLookup unimod{};          ///< From the host, which knows where OpenMS keeps its data.

  /// Stays silent unless the step takes some seconds.
  [[nodiscard]] Progress progress(std::string step) const;
};

/// What a tool declares and does. `openms::ToppTool` gives it a command line.
class Tool {
 public:
  Tool() = default;
  virtual ~Tool() = default;
  Tool(const Tool&) = delete;
  Tool& operator=(const Tool&) = delete;

  [[nodiscard]] virtual ToolInfo info() const = 0;
  virtual void declare(OptionList& options) = 0;
  /// Reports faults by throwing `Error`. The outputs are put in place only if this returns.
  virtual void run(Job& job) = 0;
};

std::string version();

namespace citations {
Citation lyutvinskiy();
Citation proteoProfile();
Citation herbrich();
Citation li();
Citation smyth();
}  // namespace citations

}  // namespace preciquant::cli
