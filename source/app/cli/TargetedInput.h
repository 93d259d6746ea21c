#pragma once

#include <string>

#include "preciquant/app/cli/StudyInput.h"

namespace preciquant::cli {

/// The input of the targeted tools. A run's light and heavy columns belong to one assay.
class TargetedInput {
 public:
  void declare(OptionList& options);
  Study read(Job& job);

  [[nodiscard]] StudyInput& files() { return input_; }
  [[nodiscard]] const std::string& lotFactor() const { return lot_; }
  [[nodiscard]] const std::string& subjectFactor() const { return subject_; }

 private:
  IonTable readTable(Job& job);

  StudyInput input_;
  std::string transitions_;
  std::string lot_;
  std::string subject_;
};

}  // namespace preciquant::cli
