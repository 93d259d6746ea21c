#pragma once

#include <string>
#include <vector>

#include "preciquant/formats/matrix/ProteinFile.h"

namespace preciquant::matrix {

/// Collects the rows of a protein matrix, and lets only usable values in.
class ProteinRows {
 public:
  /// Returns false, and adds nothing, if the protein already has a row.
  bool add(std::string_view protein, std::span<const double> values, double peptides = missing);
  ProteinMatrix finish(std::vector<std::string> assays, const std::string& path, Summary& summary);

 private:
  Dictionary names_;
  std::vector<double> values_;
  std::vector<int> peptideCounts_;
  IntensityScreen screen_;
  std::size_t negative_ = 0;
};

ProteinFile readMzTabProteins(const std::string& path, Summary& summary);

}  // namespace preciquant::matrix
