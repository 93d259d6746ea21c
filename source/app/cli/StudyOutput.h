#pragma once

#include <functional>
#include <span>
#include <string>

#include "preciquant/app/cli/StudyInput.h"
#include "preciquant/formats/mztab/MzTab.h"

namespace preciquant::cli {

/// What a method made of a study.
struct Quantification {
  std::string description;
  mztab::QuantificationMethod method = mztab::QuantificationMethod::LabelFree;

  ProteinMatrix proteins{};
  PeptideMatrix peptides{};
  std::vector<mztab::ProteinColumn> proteinColumns{};
  std::vector<mztab::AssayColumns> assayColumns{};
};

/// The output options that the method tools share.
class StudyOutput {
 public:
  void declare(OptionList& options);

  [[nodiscard]] bool wantsConsensusXml() const { return static_cast<bool>(consensus_); }
  [[nodiscard]] bool wantsPeptides() const { return peptides_ || mzTab_; }
  [[nodiscard]] bool wantsProteins() const { return proteins_ || described_ || mzTab_; }

  void writeConsensusXml(const Study& study, std::span<const double> intensity, const StudyInput& input, Job& job,
                         const std::function<void(IonIndex, std::string&)>& annotate = {}) const;
  void writeQuantities(const Study& study, Quantification result, Job& job) const;

 private:
  Output consensus_;
  Output mzTab_;
  Output proteins_;
  Output peptides_;
  Output described_;
};

}  // namespace preciquant::cli
