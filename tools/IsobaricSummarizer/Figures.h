#pragma once

#include "preciquant/isobaric/Summarization.h"
#include "preciquant/openms/StudyInput.h"
namespace preciquant {

void reportPlexes(const openms::Study& study, const isobaric::Summarization& result,
                  const isobaric::SweepOptions& options, report::Report& page);

}  // namespace preciquant
