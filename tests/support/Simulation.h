#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Layout.h"
#include "preciquant/core/stats/Random.h"

/// What all simulators share.
namespace preciquant::simulation {

/// A tryptic-looking sequence that is distinct for each serial number, and has no M, N or Q.
std::string peptideSequence(std::size_t serial, stats::Random& random);

/// "run007", so that natural and plain order agree.
std::string numbered(const std::string& prefix, std::size_t number, std::size_t digits = 3);

/// Adds an accepted PSM for an ion or feature.
void identify(Identifications& identifications, std::uint32_t owner, ColumnIndex column, const std::string& sequence,
              const std::string& accession, const Ion& position);

/// A simulated table with its design.
struct Study {
  IonTable table;
  std::vector<std::string> factorNames;
  std::vector<DesignRow> rows;

  [[nodiscard]] Design design() const { return {"simulated design", factorNames, rows}; }
  [[nodiscard]] Layout layout() const;
};

}  // namespace preciquant::simulation
