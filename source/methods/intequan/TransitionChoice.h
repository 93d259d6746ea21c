#pragma once

#include "preciquant/methods/intequan/Calibration.h"

namespace preciquant::intequan {

enum class AnalyteLevel { Protein, Precursor };

/// Each analyte's transitions with their constants, the strongest first. No row is a normaliser yet.
std::vector<PanelRow> chooseTransitions(const Areas& areas, const std::vector<bool>& isClinical, TransitionRule rule,
                                        AnalyteLevel level);

}  // namespace preciquant::intequan
