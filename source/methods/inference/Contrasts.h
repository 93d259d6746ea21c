#pragma once

#include "preciquant/methods/inference/ProteinComparison.h"

namespace preciquant::inference {

/// A weighted sum of the conditions' means. An F-test has several.
struct Contrast {
  std::string name;
  std::string caseName;
  std::string controlName;
  Eigen::MatrixXd weights;  ///< Sums by conditions.

  [[nodiscard]] bool involves(std::uint32_t condition) const { return !weights.col(condition).isZero(); }
};

struct Question {
  std::string factor;  ///< For messages.
  Levels conditions;   ///< `noIndex` for references, blanks, and assays with none.
  std::vector<Contrast> contrasts;
};

/// Throws InvalidOption for a level that the design lacks.
Question questionOf(const AssayTable& assays, const ComparisonOptions& options, Summary& summary);

}  // namespace preciquant::inference
