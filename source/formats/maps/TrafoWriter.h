#pragma once

#include "preciquant/core/stats/Curve.h"
#include "preciquant/formats/io/OutputFile.h"

namespace preciquant::maps {

/// Writes time + shift(time) as a linearly interpolated trafoXML, which MapRTTransformer applies.
/// OpenMS's own writer takes only a path, and so could leave a partial file.
void writeTrafoXml(io::OutputFile& file, const stats::Curve& shift);

}  // namespace preciquant::maps
