#include "preciquant/openms/MatrixInput.h"

#include "preciquant/model/Error.h"
#include "preciquant/table/ProteinFile.h"

namespace preciquant::openms {
namespace {

AssayTable matchEitherName(const table::ProteinFile& file, const std::string& path, const Design& design,
                           Summary& summary) {
  try {
    return matchAssays(file.matrix.assays, path, design, summary);
  } catch (const IncompatibleInput&) {
    if (file.runNames.empty()) throw;
  }
  return matchAssays(file.runNames, path, design, summary);
}

}  // namespace

MatrixStudy readMatrixStudy(const std::string& path, const Design* design, Summary& summary) {
  table::ProteinFile file = table::readProteinFile(path, summary);
  summary.read("proteins in " + path, file.matrix.proteins.size());
  summary.read("assays in " + path, file.matrix.assays.size());
  MatrixStudy study{path, {}, {}};
  if (design == nullptr) {
    for (const std::string& name : file.matrix.assays)
      study.assays.assays.push_back({name, name, static_cast<int>(study.assays.size()) + 1});
    study.matrix = std::move(file.matrix);
    return study;
  }
  const AssayTable matched = matchEitherName(file, path, *design, summary);
  const auto order = orderBy(matched.size(), [&](AssayIndex a) {
    return std::pair(matched.assays[a].fractionGroup, matched.assays[a].label);
  });
  study.assays = matched.subset(order);
  study.matrix = std::move(file.matrix);
  study.matrix.keepColumns(order);
  study.matrix.assays = study.assays.names();
  return study;
}

}  // namespace preciquant::openms
