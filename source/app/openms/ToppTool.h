#pragma once

#include "preciquant/app/cli/Tool.h"

namespace preciquant::openms {

/// The base of all our tools. It hides OpenMS's TOPPBase, whose interface changes between releases.
class ToppTool : public cli::Tool {
 public:
  /// Returns a TOPP exit code.
  int main(int argc, const char** argv);
};

}  // namespace preciquant::openms
