#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/Types.h"

namespace preciquant {

/// A trained rule that scores samples by their proteins. A score above 0 predicts the positive class.
struct Classifier {
  static constexpr int formatVersion = 2;

  enum class Kind {
    SumDifference,  ///< intercept + the sum of weight * abundance / centre
    Logistic,       ///< intercept + the sum of weight * log2(abundance / centre), which is the log odds
  };

  struct Term {
    std::string protein;
    double weight;
    double centre;            ///< The training samples' mean, which also stands in for a missing abundance.
    double lowest = missing;  ///< Of the training samples. Format 1 has no range.
    double highest = missing;
  };

  Kind kind = Kind::SumDifference;
  std::string positive;
  std::string negative;
  double intercept = 0;
  std::vector<Term> terms;
  /// Hashes of the training subjects' names, and of the samples' values, by which they are known again.
  std::vector<std::string> fingerprints{};
};

}  // namespace preciquant
