#pragma once

#include <functional>
#include <span>
#include <string>

#include "preciquant/openms/StudyInput.h"
#include "preciquant/table/MzTab.h"

namespace preciquant::openms {

/// What a method made of a study.
struct Quantification {
  std::string description;
  table::QuantificationMethod method = table::QuantificationMethod::LabelFree;

  ProteinMatrix proteins{};
  PeptideMatrix peptides{};
  std::vector<table::ProteinColumn> proteinColumns{};
  std::vector<table::AssayColumns> assayColumns{};
};

/// The output options that the method tools share.
class StudyOutput {
 public:
  void declare(OptionList& options);

  [[nodiscard]] bool wantsConsensusXml() const { return static_cast<bool>(consensus_); }
  [[nodiscard]] bool wantsPeptides() const { return peptides_ || mzTab_; }
  [[nodiscard]] bool wantsProteins() const { return proteins_ || mzTab_; }

  void writeConsensusXml(const Study& study, std::span<const double> intensity, const StudyInput& input, Job& job,
                         const std::function<void(IonIndex, std::string&)>& annotate = {}) const;
  void writeQuantities(const Study& study, const Quantification& result, Job& job) const;

 private:
  Output consensus_;
  Output mzTab_;
  Output proteins_;
  Output peptides_;
};

}  // namespace preciquant::openms
