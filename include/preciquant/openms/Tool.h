#pragma once

#include <string>
#include <vector>

#include "preciquant/model/ProcessingRecord.h"
#include "preciquant/model/Summary.h"
#include "preciquant/model/Types.h"
#include "preciquant/openms/OptionList.h"
#include "preciquant/report/Report.h"

namespace preciquant::openms {

struct ToolInfo {
  std::string name;
  std::string description;
  std::string category;  ///< The menu of TOPPAS and KNIME.
  std::vector<Citation> citations;
  std::vector<std::string> actions;  ///< For the processing record.
};

/// One run of a tool.
struct Job {
  Summary summary;
  ProcessingRecord record;
  bool showsProgress = true;
  std::optional<report::Report> report;  ///< For the tool to fill, if the user wants one.

  /// Stays silent unless the step takes some seconds.
  [[nodiscard]] Progress progress(std::string step) const;
};

/// The base of all our tools. It hides OpenMS's TOPPBase, whose interface changes between releases.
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

  /// Returns a TOPP exit code.
  int main(int argc, const char** argv);
};

std::string version();

namespace citations {
Citation lyutvinskiy();
Citation proteoProfile();
Citation herbrich();
Citation li();
}  // namespace citations

}  // namespace preciquant::openms
