#pragma once

#include "preciquant/assess/Comparison.h"
#include "preciquant/assess/VarianceSources.h"
#include "preciquant/report/Report.h"
namespace preciquant {

void reportPrecision(const report::Texts& inputs, const report::Texts& assays,
                     const std::vector<assess::Precision>& precisions,
                     const std::vector<assess::Comparison>& comparisons,
                     const std::vector<assess::VarianceSources>& sources, report::Report& page);

}  // namespace preciquant
