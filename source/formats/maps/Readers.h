#pragma once

#include <string>
#include <vector>

#include "preciquant/core/identify/PsmMapping.h"
#include "preciquant/core/model/IonTable.h"
#include "preciquant/formats/maps/Carryover.h"
#include "preciquant/formats/xml/Splitter.h"

/// Streams OpenMS's XML formats into the model. Each call appends one file to a study.
namespace preciquant::maps {

struct ReadContext {
  Carryover& carryover;
  Summary& summary;
  Progress progress{};
  std::size_t pieceSize = xml::Splitter::defaultPieceSize;
  std::uint64_t studyBytes = 0;  ///< The size of all files that go into the same table, if known, to make room at once.
};

void readConsensusXml(const std::string& path, IonTable& table, const ReadContext& context);

/// Subordinate features belong to their parent, and are not features of the run.
void readFeatureXml(const std::string& path, FeatureSet& features, const ReadContext& context);

/// Adds the PSMs with no owner and no column.
std::vector<SearchedRun> readIdXml(const std::string& path, Identifications& identifications,
                                   const ReadContext& context);

/// False for the empty name, and for the placeholder that OpenMS writes where it knows none.
bool namesARun(const std::string& path);

/// Completes a column from what an OpenMS map says of itself.
Column describeColumn(const std::string& name, const std::string& label, const std::string& channelName, int channelId);

/// Names the columns from `first` on that have no name, and tells apart those that share one.
void nameColumns(std::vector<Column>& all, std::size_t first, const std::vector<std::string>& spectraFiles,
                 const std::string& path, Summary& summary);

}  // namespace preciquant::maps
