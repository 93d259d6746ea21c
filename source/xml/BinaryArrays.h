#pragma once

#include <optional>

#include "Fragment.h"
#include "preciquant/xml/Spectra.h"

namespace preciquant::xml {

/// How the numbers of a spectrum are packed into text.
struct ArrayEncoding {
  int bytes = 0;  ///< Of one number.
  bool isInteger = false;
  bool isBigEndian = false;
  bool isZipped = false;
  std::optional<Numpress> numpress;
};

/// Throws, naming the node's line, unless the text holds exactly `count` numbers.
std::vector<double> decodeArray(const Fragment& fragment, pugi::xml_node node, const ArrayEncoding& encoding,
                                double count, const ScanHandlers& handlers);

}  // namespace preciquant::xml
