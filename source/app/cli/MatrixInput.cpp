#include "preciquant/app/cli/MatrixInput.h"

#include <filesystem>

#include "preciquant/app/cli/StudyInput.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/core/identify/QValues.h"
#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/io/InputFile.h"
#include "preciquant/formats/maps/Readers.h"
#include "preciquant/formats/matrix/ProteinFile.h"

namespace preciquant::cli {
namespace {

std::vector<AssayIndex> designOrder(const AssayTable& assays) {
  return orderBy(assays.size(),
                 [&](AssayIndex a) { return std::pair(assays.assays[a].fractionGroup, assays.assays[a].label); });
}

PeptideInput readConsensusStudy(const std::string& path, const Design& design, Summary& summary) {
  IonTable table;
  maps::Carryover nothing;
  nothing.enabled = false;
  maps::readConsensusXml(path, table, {nothing, summary});
  if (!isIsobaric(table.columns)) requireLabelFree(table.columns, path);
  const io::Pattern decoys(usualDecoys, "decoys");
  for (Protein& protein : table.identifications.proteins) protein.decoy |= decoys.matches(protein.accession);
  estimateQValues(table.identifications, summary);
  const Annotation annotation = annotate(table.identifications, table.ions.size(), {}, summary);
  if (annotation.groups.names.empty())
    throw IncompatibleInput(path + " has no identified ion that belongs to one protein.");
  Layout layout = applyDesign(table.columns, design, summary);
  PeptideMatrix peptides = sumPeptides(table, table.measurements.intensity, annotation, layout, PeptideLevel::Ion);
  return {{std::move(peptides), annotation.groups.names, layout.assays.names(), table.identifications.descriptions},
          std::move(layout.assays)};
}

AssayTable matchEitherName(const matrix::ProteinFile& file, const std::string& path, const Design& design,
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
  matrix::ProteinFile file = matrix::readProteinFile(path, summary);
  summary.read("proteins in " + path, file.matrix.proteins.size());
  summary.read("assays in " + path, file.matrix.assays.size());
  std::vector<std::string> empty;
  for (std::size_t a = 0; a < file.matrix.assays.size(); ++a) {
    if (file.matrix.values.col(a).array().isNaN().all()) empty.push_back(file.matrix.assays[a]);
  }
  if (!empty.empty()) summary.warn("These samples have no value in " + path + ": " + listed(empty) + ".");
  MatrixStudy study{path, {}, {}, file.isNormalizer};
  if (design == nullptr) {
    for (const std::string& name : file.matrix.assays)
      study.assays.assays.push_back({name, name, static_cast<int>(study.assays.size()) + 1});
    study.matrix = std::move(file.matrix);
    return study;
  }
  const AssayTable matched = matchEitherName(file, path, *design, summary);
  const auto order = designOrder(matched);
  study.assays = matched.subset(order);
  study.matrix = std::move(file.matrix);
  study.matrix.keepColumns(order);
  study.matrix.assays = study.assays.names();
  return study;
}

PeptideInput readPeptideStudy(const std::string& path, const Design& design, Summary& summary) {
  if (io::xmlRootName(path) == "consensusXML") return readConsensusStudy(path, design, summary);
  matrix::ProteinFile file = matrix::readQuantities(path, summary);
  const AssayTable matched = matchEitherName(file, path, design, summary);
  const std::vector<AssayIndex> order = designOrder(matched);
  PeptideInput input{file.peptides ? std::move(*file.peptides) : PeptideStudy::ofProteins(file.matrix),
                     matched.subset(order), file.peptides.has_value()};
  if (!std::ranges::is_sorted(order))
    input.study.peptides.values = input.study.peptides.values(Eigen::all, order).eval();
  input.study.assays = input.assays.names();
  return input;
}

void MatrixSet::dropEmptyAssays(Summary& summary) {
  std::vector<AssayIndex> kept = indices(assays.size());
  for (const ProteinMatrix& matrix : matrices)
    std::erase_if(kept, [&](AssayIndex a) { return matrix.values.col(a).array().isNaN().all(); });
  summary.dropped("samples with no value", assays.size() - kept.size());
  assays = assays.subset(kept);
  for (ProteinMatrix& matrix : matrices) matrix.keepColumns(kept);
}

void MatrixInput::declare(OptionList& options, bool needsDesign) {
  options.input("in", files_, {"tsv", "csv", "mzTab"}, "Protein matrices or mzTab files of one study").required();
  options.input("design", design_, {"tsv", "csv", "xlsx"}, "Experimental design").isRequired = needsDesign;
  options.text("names", names_, "names", "What to call each file of -in. By default its stem");
}

std::vector<std::string> MatrixInput::names() const {
  requireOption(names_.empty() || names_.size() == files_.size(), "names", "needs one name for each file of -in.");
  if (!names_.empty()) return names_;
  std::vector<std::string> stems;
  for (const std::string& file : files_) stems.push_back(std::filesystem::path(runStem(file)).stem().string());
  return Levels::of(stems).names.size() == stems.size() ? stems : files_;
}

MatrixSet MatrixInput::read(Summary& summary) const {
  MatrixSet set{names(), {}, {}};
  const std::optional<Design> design =
      design_.empty() ? std::nullopt : std::optional(design::readDesign(design_, summary));
  std::vector<MatrixStudy> studies;
  TextMap<std::size_t> filesWithAssay;
  for (const std::string& file : files_) {
    for (const std::string& assay :
         studies.emplace_back(readMatrixStudy(file, design ? &*design : nullptr, summary)).matrix.assays)
      ++filesWithAssay[assay];
  }
  std::vector<AssayIndex> common = indices(studies.front().assays.size());
  std::erase_if(common, [&](AssayIndex a) { return filesWithAssay[studies.front().matrix.assays[a]] < files_.size(); });
  if (common.empty())
    throw IncompatibleInput("The files of -in have no sample in common, so they are not results of one study.");
  summary.dropped("samples that not all inputs have", filesWithAssay.size() - common.size());
  set.assays = studies.front().assays.subset(common);
  for (MatrixStudy& study : studies) {
    Dictionary columns;
    for (const std::string& name : study.matrix.assays) columns.add(name);
    std::vector<AssayIndex> kept;
    for (const Assay& assay : set.assays.assays) kept.push_back(columns.find(assay.name).value());
    study.matrix.keepColumns(kept);
    for (std::size_t p = 0; p < study.isNormalizer.size(); ++p) {
      if (study.isNormalizer[p]) set.normalizers.push_back(study.matrix.proteins[p]);
    }
    set.matrices.push_back(std::move(study.matrix));
  }
  return set;
}

}  // namespace preciquant::cli
