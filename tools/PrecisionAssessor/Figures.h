#pragma once

#include "preciquant/app/report/Report.h"
#include "preciquant/methods/assess/Comparison.h"
#include "preciquant/methods/assess/VarianceSources.h"
namespace preciquant {

void reportPrecision(const report::Texts& inputs, const report::Texts& assays,
                     const std::vector<assess::Precision>& precisions,
                     const std::vector<assess::Comparison>& comparisons,
                     const std::vector<assess::VarianceSources>& sources, report::Report& page);

}  // namespace preciquant
