#pragma once

#include "DesignDraft.h"
#include "preciquant/core/model/Design.h"
#include "preciquant/formats/table/TableReader.h"
/// SDRF-Proteomics (Dai et al. 2021, doi:10.1038/s41467-021-26111-3) in place of a design.
namespace preciquant::design {

bool isSdrfHeader(const table::Header& header);
DesignDraft readSdrf(table::TableReader& reader, Summary& summary);

}  // namespace preciquant::design
