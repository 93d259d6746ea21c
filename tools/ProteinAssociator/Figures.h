#pragma once

#include "preciquant/app/report/Report.h"
#include "preciquant/methods/inference/Association.h"
namespace preciquant {

void reportAssociations(const ProteinMatrix& matrix, const inference::AssociationResult& result,
                        const inference::AssociationOptions& options, report::Report& page);

}  // namespace preciquant
