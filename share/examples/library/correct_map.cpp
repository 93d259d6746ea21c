/// Corrects the instrument's response in an OpenMS ConsensusMap.

#include <OpenMS/FORMAT/ConsensusXMLFile.h>
#include <OpenMS/KERNEL/ConsensusMap.h>

#include <iostream>

#include "preciquant/app/openms/Conversions.h"
#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/methods/response/ResponseCorrection.h"
int main(int argc, char** argv) try {
  using namespace preciquant;
  if (argc != 3) {
    std::cerr << "Usage: correct_map IN.consensusXML OUT.consensusXML\n";
    return 2;
  }
  OpenMS::ConsensusMap map;
  OpenMS::ConsensusXMLFile().load(argv[1], map);

  Summary summary;
  const IonTable table = openms::fromConsensusMap(map, summary);
  const Annotation annotation = annotate(table.identifications, table.ions.size(), {}, summary);
  const response::IonRoles roles = response::assignRoles(table, annotation, {}, summary);
  const response::CorrectionResult result =
      response::correctResponse(table, layoutWithoutDesign(table.columns), roles, {});
  openms::setIntensities(map, result.intensity);

  OpenMS::ConsensusXMLFile().store(argv[2], map);
  summary.merge(result.summary);
  for (const std::string& warning : summary.warnings()) std::cerr << warning << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
