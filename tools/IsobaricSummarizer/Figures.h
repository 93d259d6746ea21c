#pragma once

#include "preciquant/app/cli/StudyInput.h"
#include "preciquant/methods/isobaric/Summarization.h"
namespace preciquant {

void reportPlexes(const Study& study, const isobaric::Summarization& result, const isobaric::SweepOptions& options,
                  report::Report& page);

}  // namespace preciquant
