#pragma once

#include <span>
#include <string>

#include "preciquant/core/model/IonTable.h"

namespace OpenMS {  // NOLINT(readability-identifier-naming): OpenMS's name
class ConsensusMap;
class FeatureMap;
}  // namespace OpenMS

/// Between OpenMS's containers and the model, for programs that already hold a map. The tools stream files instead.
namespace preciquant::openms {

/// Ions are in the map's order, and an ion's measurements in the order of its handles.
IonTable fromConsensusMap(const OpenMS::ConsensusMap& map, Summary& summary);

/// `name` is used where the map does not name its run.
void appendFeatureMap(const OpenMS::FeatureMap& map, const std::string& name, FeatureSet& features, Summary& summary);

/// Replaces the intensities of the map that `fromConsensusMap` read, and keeps all else.
void setIntensities(OpenMS::ConsensusMap& map, std::span<const double> intensity);

/// A new map, with each PSM's best hit. Throws IncompatibleInput, naming the peptide, for an unknown modification.
OpenMS::ConsensusMap toConsensusMap(const IonTable& table, std::span<const double> intensity);

}  // namespace preciquant::openms
