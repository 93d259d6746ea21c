#pragma once

#include <optional>

#include "preciquant/formats/spectra/Spectra.h"
#include "preciquant/formats/xml/Fragment.h"

namespace preciquant::spectra {

/// How the numbers of a spectrum are packed into text.
struct ArrayEncoding {
  int bytes = 0;  ///< Of one number.
  bool isInteger = false;
  bool isBigEndian = false;
  bool isZipped = false;
  std::optional<Numpress> numpress;
};

/// Throws, naming the node's line, unless the text holds exactly `count` numbers.
std::vector<double> decodeArray(const xml::Fragment& fragment, pugi::xml_node node, const ArrayEncoding& encoding,
                                double count, const ScanHandlers& handlers);

}  // namespace preciquant::spectra
