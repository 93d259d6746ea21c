#pragma once

#include "ProteinSignals.h"

namespace preciquant::inference {

/// What a linear model makes of one signal of one protein, for one weighted sum of the conditions.
struct Fit {
  double estimate = missing;
  double unscaledVariance = missing;
  double noiseVariance = missing;  ///< The part that the precisions alone would give.
  double scale = missing;          ///< The residual variance, in units of the weights.
  double freedom = 0;
  double size = missing;  ///< What the scale may depend on.
};

/// How far a protein's peptides differ about a change: Cochran's Q, and what a variance between peptides adds to it.
struct Disagreement {
  double squares = 0;
  double freedom = 0;
  double perVariance = 0;
  double concentration = 1;  ///< The sum of the peptides' squared shares in the estimate.
};

struct Evidence {
  Fit abundance;
  Fit detection;
  Disagreement peptides;
  double support = INFINITY;  ///< How many ions' values the change rests on, on the side that has fewer.
};

/// The variance between samples that the noise of their ions does not explain, for the typical protein.
double biologicalVariance(std::span<const Signal> abundances, const LinearDesign& design);

struct ContrastEvidence {
  std::vector<Evidence> sums;   ///< One for each row of the contrast.
  Eigen::MatrixXd correlation;  ///< Between those, where there are several.
};

ContrastEvidence gatherEvidence(const ProteinSignals& signals, const SignalSource& source, const Units& units,
                                const LinearDesign& design, const Contrast& contrast, double biological);

}  // namespace preciquant::inference
