#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "preciquant/core/base/Types.h"

namespace preciquant {

enum class TransitionRule {
  Strongest,  ///< As published: one transition a protein.
  Robust,     ///< All transitions and peptides, without those that show interference.
};

struct PanelRow {
  std::string protein;
  bool isNormalizer = false;
  std::string transition;            ///< "PEPTIDE_2_y7_1", "PEPTIDE_692.34_593.30", or the peptide alone.
  double ratioConstant = missing;    ///< The typical light/heavy ratio.
  double areaConstant = missing;     ///< The typical light area.
  std::vector<double> lotFactors{};  ///< One for each of the panel's further lots.
};

/// What is normal for a sample's normalisers.
struct NormalizerLimits {
  double lowestFactor = 0.5;
  double highestFactor = 2;
  double largestSpread = 0.5;  ///< The SD of their log2 values, each over its constant.
};

/// The frozen constants of a targeted assay.
struct Panel {
  static constexpr int formatVersion = 1;

  std::string source;
  TransitionRule rule = TransitionRule::Strongest;
  std::vector<PanelRow> rows;  ///< A protein's first row sets its scale.
  std::string referenceLot;    ///< The lot of standards that the constants hold for. May be unnamed.
  std::vector<std::string> lots;
  int leastNormalizers = 0;  ///< 0 is half of them.
  NormalizerLimits ratioLimits;
  NormalizerLimits areaLimits;

  [[nodiscard]] std::vector<std::string> normalizers() const {
    std::vector<std::string> names;
    for (const PanelRow& row : rows) {
      if (row.isNormalizer && std::ranges::find(names, row.protein) == names.end()) names.push_back(row.protein);
    }
    return names;
  }
};

}  // namespace preciquant
