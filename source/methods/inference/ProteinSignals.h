#pragma once

#include "StudyModel.h"
#include "preciquant/core/stats/Curve.h"
#include "preciquant/core/stats/TwoWayFit.h"

namespace preciquant::inference {

/// A value and its precision for each unit. The precision is 0 where there is none.
struct Signal {
  Eigen::VectorXd values;
  Eigen::VectorXd precisions;
};

/// What one protein's ions say of the units.
struct ProteinSignals {
  Signal abundance;            ///< log2
  Signal detection;            ///< The log odds of its ions' being detected, against their other units.
  Eigen::VectorXi seen;        ///< How many of a unit's ions have a value.
  Eigen::RowVectorXd ofAssay;  ///< log2
  int peptides = 0;

  /// Each ion's part in a unit, for finding out whether the peptides agree.
  struct Block {
    stats::RowMatrix residuals;
    stats::RowMatrix weights;
    std::vector<std::uint32_t> peptideOfRow;
  };
  std::vector<Block> blocks;
};

/// Turns ions into signals, with what all proteins teach about noise and about detection.
class SignalSource {
 public:
  SignalSource(const PeptideStudy& study, const Units& units, const ComparisonOptions& options, Summary& summary);

  [[nodiscard]] ProteinSignals signalsOf(std::size_t protein) const;
  [[nodiscard]] std::uint32_t unitOf(AssayIndex assay) const { return unitOfAssay_[assay]; }
  /// False where no protein has two ions, so that precisions say nothing.
  [[nodiscard]] bool knowsNoise() const { return knowsNoise_; }

 private:
  [[nodiscard]] stats::RowMatrix logsOf(std::size_t protein, const std::vector<AssayIndex>& block) const;
  void learnDetection(bool centres);
  void learnDepths(const std::vector<AssayIndex>& block);
  void addDetection(const stats::RowMatrix& logs, const std::vector<AssayIndex>& block, ProteinSignals& signals) const;

  const PeptideStudy& study_;
  const Units& units_;
  Buckets rows_;
  std::vector<std::uint32_t> peptideOfRow_;
  std::vector<std::uint32_t> unitOfAssay_;
  stats::Curve trend_;
  bool knowsNoise_ = false;
  std::vector<double> depth_;  ///< By assay: its odds of detecting an ion, over those of the others.
};

}  // namespace preciquant::inference
