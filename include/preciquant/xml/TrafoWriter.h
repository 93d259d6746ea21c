#pragma once

#include "preciquant/stats/Curve.h"
#include "preciquant/table/OutputFile.h"

namespace preciquant::xml {

/// Writes time + shift(time) as a linearly interpolated trafoXML, which MapRTTransformer applies.
void writeTrafoXml(table::OutputFile& file, const stats::Curve& shift);

}  // namespace preciquant::xml
