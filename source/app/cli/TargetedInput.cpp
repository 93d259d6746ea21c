#include "preciquant/app/cli/TargetedInput.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/identify/BestHits.h"
#include "preciquant/formats/exports/TransitionList.h"
#include "preciquant/formats/io/InputFile.h"
#include "preciquant/formats/maps/OpenSwath.h"

namespace preciquant::cli {
namespace {

/// A design may have a row for each label, but the heavy one is a standard and no sample.
Design withOneRowPerRun(const Design& design) {
  std::vector<DesignRow> rows = design.rows();
  std::erase_if(rows, [](const DesignRow& row) { return row.label > 1; });
  return {design.source(), design.assays().factorNames, std::move(rows), design.form()};
}

}  // namespace

void TargetedInput::declare(OptionList& options) {
  input_.declare(options, {"csv", "tsv", "consensusXML", "featureXML", "parquet", "xlsx"},
                 "MSstats or Skyline tables, light/heavy consensusXML, or OpenSWATH's featureXML");
  input_.declareSearchResults(options);
  options.input("transitions", transitions_, {"traML", "tsv"},
                "The assay library that OpenSWATH's featureXML refers to");
  options.text("lot", lot_, "column", "Design column of the lot of standards. By default Lot");
  options.text("subject", subject_, "column",
               "Design column that technical replicates share. By default MSstats_BioReplicate, or else Sample");
}

IonTable TargetedInput::readTable(Job& job) {
  if (input_.kind() != InputKind::Features) {
    requireOption(transitions_.empty(), "transitions", "applies only to OpenSWATH's featureXML.");
    return input_.readIons(exports::Acquisition::Targeted, job);
  }
  requireOption(input_.searchFiles().empty(), "ids",
                "does not apply to OpenSWATH's featureXML, whose library names its peptides.");
  input_.checkOptions();
  if (transitions_.empty())
    throw MissingOption(
        input_.files().front() +
        " is featureXML, which does not say which transitions are heavy. Give the assay library with -transitions.");
  const std::string root = io::xmlRootName(transitions_);
  if (!root.empty() && root != "TraML")
    throw IncompatibleInput(transitions_ + " is neither TraML nor a table of transitions.");
  const auto library =
      TransitionLibrary::pairUp(transitions_, root.empty() ? exports::readTransitionList(transitions_, job.summary)
                                                           : maps::readTraMl(transitions_));
  IonTable table = maps::readPeakGroups(input_.files(), library, job.summary);
  if (table.ions.empty()) throw EmptyInput(join(input_.files(), ", "), "there are no peak groups.");
  input_.markProteins(table.identifications);
  return table;
}

Study TargetedInput::read(Job& job) {
  IonTable table = readTable(job);
  if (isIsobaric(table.columns))
    throw IncompatibleInput(input_.files().front() + " holds isobaric data. Use IsobaricSummarizer for it.");
  Dictionary names;
  std::vector<Column> runs;
  std::vector<std::uint32_t> runOfColumn;
  for (const Column& column : table.columns) {
    const auto [run, isNew] = names.add(column.run);
    if (isNew)
      runs.push_back(
          {column.run, column.path, {}, 1, column.fraction, column.nameIsGuessed, column.alias, {}, column.factors});
    runOfColumn.push_back(run);
  }
  std::optional<Design> design = input_.readDesign(job.summary);
  if (design) design = withOneRowPerRun(*design);
  const Layout ofRuns = input_.layOut(runs, design, job.summary);
  Layout layout{ofRuns.assays, {}, {}};
  for (const std::uint32_t run : runOfColumn) {
    layout.assayOfColumn.push_back(ofRuns.assayOfColumn[run]);
    layout.fractionOfColumn.push_back(ofRuns.fractionOfColumn[run]);
    if (design) layout.pathOfColumn.push_back(ofRuns.pathOfColumn[run]);
  }
  std::vector<PeptideIndex> peptides =
      resolvePeptides(table.identifications, table.ions.size(), input_.filter(), job.summary);
  return input_.assemble(std::move(table), std::move(layout), std::move(peptides), job);
}

}  // namespace preciquant::cli
