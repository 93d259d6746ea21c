#pragma once

#include <string>
#include <vector>

#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/TransitionLibrary.h"

namespace preciquant::maps {

/// OpenMS's own reader names no line for a fault, and would open a file's external entities.
std::vector<LibraryTransition> readTraMl(const std::string& path);

/// Reads OpenSWATH's featureXML, one file a run, into transitions with a light and a heavy column for each run.
/// Of a precursor's candidate peak groups the best is taken. Where light and heavy are separate precursors, the light
/// one is the best that elutes with the heavy one, so that the ratio is of one peak.
IonTable readPeakGroups(const std::vector<std::string>& paths, const TransitionLibrary& library, Summary& summary);

}  // namespace preciquant::maps
