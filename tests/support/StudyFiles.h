#pragma once

#include <string>

#include "support/Simulation.h"

/// Writes simulated studies in the formats that the tools read.
namespace preciquant::simulation {

void writeDesign(const std::string& path, const std::vector<std::string>& factorNames,
                 const std::vector<DesignRow>& rows);
void writeLabelFreeTable(const std::string& path, const IonTable& table);
void writeIsobaricTable(const std::string& path, const IonTable& table);
void writeTargetedTable(const std::string& path, const IonTable& table);
void writeConsensus(const std::string& path, const IonTable& table);
/// `set` holds one map.
void writeFeatureMap(const std::string& path, const FeatureSet& set);

}  // namespace preciquant::simulation
