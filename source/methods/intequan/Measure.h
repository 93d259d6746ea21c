#pragma once

#include "preciquant/core/model/Panel.h"
#include "preciquant/methods/intequan/Areas.h"

namespace preciquant::intequan {

/// Transitions of one peptide whose log2 ratios differ by more than this are disturbed.
inline constexpr double interferenceLimit = 0.5;

/// The centre of one peptide's log2 ratios. Interference adds light signal, so of two the lower is believed.
double undisturbedCentre(std::vector<double> log2Values);

/// A protein or a peptide with the panel's rows that measure it.
struct Analyte {
  std::string name;
  std::vector<std::uint32_t> rows;
};

/// A panel applied to the transitions of one data set.
class Measurer {
 public:
  Measurer(const Areas& areas, const Panel& panel, bool ofRatios);

  [[nodiscard]] const std::vector<Analyte>& proteins() const { return proteins_; }
  [[nodiscard]] std::vector<Analyte> precursors() const;
  /// `noIndex` where the data lacks the row's transition.
  [[nodiscard]] std::uint32_t transitionOf(std::uint32_t row) const { return transitionOfRow_[row]; }
  [[nodiscard]] double constantOf(const Analyte& analyte) const { return constantOf(analyte.rows.front()); }

  /// Analytes by assays, before any normalisation. `lotFactors` is transitions by assays, or empty.
  [[nodiscard]] AbundanceMatrix measure(const std::vector<Analyte>& analytes,
                                        const AbundanceMatrix& lotFactors = {}) const;

  /// log2 of a row's heavy area over the calibrated one.
  [[nodiscard]] double standardShift(std::uint32_t row, Eigen::Index assay, const AbundanceMatrix& lotFactors) const;

 private:
  [[nodiscard]] double constantOf(std::uint32_t row) const {
    return ofRatios_ ? panel_.rows[row].ratioConstant : panel_.rows[row].areaConstant;
  }
  [[nodiscard]] double valueOf(std::uint32_t row, Eigen::Index assay, const AbundanceMatrix& lotFactors) const;
  [[nodiscard]] double combine(const Analyte& analyte, Eigen::Index assay, const AbundanceMatrix& lotFactors) const;

  const Areas& areas_;
  const Panel& panel_;
  bool ofRatios_;
  std::vector<std::uint32_t> transitionOfRow_;
  std::vector<Analyte> proteins_;
};

}  // namespace preciquant::intequan
