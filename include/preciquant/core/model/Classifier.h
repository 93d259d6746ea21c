#pragma once

#include <string>
#include <vector>

namespace preciquant {

/// A trained rule that scores samples by their proteins. A score above 0 predicts the positive class.
struct Classifier {
  static constexpr int formatVersion = 1;

  enum class Kind {
    SumDifference,  ///< intercept + the sum of weight * abundance / centre
    Logistic,       ///< intercept + the sum of weight * log2(abundance / centre), which is the log odds
  };

  struct Term {
    std::string protein;
    double weight;
    double centre;  ///< The training samples' mean, which also stands in for a missing abundance.
  };

  Kind kind = Kind::SumDifference;
  std::string positive;
  std::string negative;
  double intercept = 0;
  std::vector<Term> terms;
};

}  // namespace preciquant
