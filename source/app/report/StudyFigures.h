#pragma once

#include <functional>
#include <span>

#include "preciquant/app/report/Report.h"
#include "preciquant/core/model/Design.h"
#include "preciquant/core/model/Overview.h"

namespace preciquant::report {

/// Identifications and missing values by run, and how the samples lie to one another.
void addOverview(const Overview& overview, const AssayTable& assays, const Levels& conditions, Report& page);

/// Fills in the samples and the profiles. A sample lies at its `outcomes`, or if there are none, with its level. With
/// many samples, ions are averaged by level, so that the page stays small.
void addProfiles(const ProteinMatrix& proteins, const PeptideMatrix* ions, const Levels& levels,
                 std::span<const double> outcomes, Explorer& explorer);

/// Adds a test to a volcano, whose second series has the hits. Call it with the strongest evidence first.
void addToVolcano(double estimate, double pValue, double qValue, const std::string& name, View& volcano);
Figure pValueFigure(std::vector<View> histograms);
View pValueView(const std::string& name, std::span<const double> pValues);

}  // namespace preciquant::report
