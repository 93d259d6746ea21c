#pragma once

#include "preciquant/core/model/Design.h"
#include "preciquant/formats/table/TableReader.h"
/// SDRF-Proteomics (Dai et al. 2021, doi:10.1038/s41467-021-26111-3) in place of a design.
namespace preciquant::design {

/// A design while it is read.
struct DesignDraft {
  std::vector<std::string> factorNames;
  std::vector<DesignRow> rows;
};

bool isSdrfHeader(const table::Header& header);
DesignDraft readSdrf(table::TableReader& reader);

}  // namespace preciquant::design
