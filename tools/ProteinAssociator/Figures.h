#pragma once

#include "preciquant/isobaric/Association.h"
#include "preciquant/report/Report.h"
namespace preciquant {

void reportAssociations(const ProteinMatrix& matrix, const isobaric::AssociationResult& result,
                        const isobaric::AssociationOptions& options, report::Report& page);

}  // namespace preciquant
