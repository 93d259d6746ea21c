#include "preciquant/app/cli/StudyInput.h"

#include <filesystem>
#include <map>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/identify/BestHits.h"
#include "preciquant/core/identify/IonMatching.h"
#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/core/identify/QValues.h"
#include "preciquant/core/identify/SearchMatching.h"
#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/design/SampleSheet.h"
#include "preciquant/formats/exports/Fasta.h"
#include "preciquant/formats/exports/IdCsv.h"
#include "preciquant/formats/io/Pattern.h"
#include "preciquant/formats/maps/Readers.h"

namespace preciquant::cli {
namespace {

InputKind kindOf(const std::string& path) {
  const std::string root = io::xmlRootName(path);
  if (root.empty()) return InputKind::Table;
  if (root == "consensusXML") return InputKind::Consensus;
  if (root == "featureMap") return InputKind::Features;
  std::string advice;
  if (root == "IdXML") advice = " Give identifications to -ids.";
  if (contains(root, "mzML") || root == "mzXML")
    advice = " Quantify raw spectra with IonExtractor or ProteoProfileDetector first.";
  throw IncompatibleInput(path + " is XML of the kind <" + root +
                          ">, but -in needs consensusXML, featureXML or a table." + advice);
}

void refuseRepeatedFiles(const std::vector<std::string>& files, const std::string& option) {
  std::map<std::string, std::string> seen;
  for (const std::string& file : files) {
    const auto [earlier, isNew] = seen.emplace(io::resolvedPath(file), file);
    requireOption(isNew, option, "has one file twice: " + earlier->second + " and " + file + ".");
  }
}

}  // namespace

std::vector<bool> proteinsMatching(const io::Pattern& pattern, const Identifications& identifications,
                                   Summary& summary) {
  std::vector<bool> matches;
  for (const Protein& protein : identifications.proteins) matches.push_back(pattern.matches(protein.accession));
  if (!pattern.isEmpty() && std::ranges::count(matches, true) == 0)
    summary.warn("-exclude_from_fit matches no protein.");
  return matches;
}

void StudyInput::declare(OptionList& options, const OptionList::Formats& formats, const std::string& description) {
  options.input("in", files_, formats, description).required();
  options.input("design", design_, designFormats,
                "Sample sheet, OpenMS design or SDRF file. Without one, each run or channel is a sample");
  options.output("out_design", sheet_, "tsv", "A sample sheet with the input's runs and channels, for you to complete");
  options.flag("join_fractions", joinsFractions_,
               "Without -design: add up the fractions that the export's own columns name");
  options.input("fasta", fasta_, {"fasta"}, "Protein database, for gene names and descriptions that the input lacks");
  options
      .text("condition", condition_, "column",
            "Design column of the biological condition. By default MSstats_Condition or Condition")
      .advanced();
}

void StudyInput::declareSearchResults(OptionList& options, const OptionList::Formats& formats) {
  options.input("ids", searchFiles_, formats, "Search results, for inputs that carry no identifications yet");
  options
      .number("id_mz_tolerance", tolerance_.ppm, "Largest m/z distance between an entry of -ids and its signal, in ppm")
      .advanced();
  options
      .number("id_rt_tolerance", tolerance_.seconds,
              "Largest time between an entry of -ids and its signal's apex, in seconds")
      .advanced();
}

void StudyInput::declareFilters(OptionList& options) {
  options.number(
      "max_q_value", filter_.maxQValue,
      "Identifications with a higher q-value are not used. Absent q-values come from decoys or error probabilities");
  options.text("contaminants", contaminants_, "regex", "Peptides of proteins whose accession matches are not used");
  options.flag("keep_contaminants", tableOptions_.keepsContaminants,
               "Use the rows that an export marks as contaminants, such as albumin's");
  options.text("decoys", decoys_, "regex", "Accessions of decoy proteins, besides those that the input marks")
      .advanced();
}

void StudyInput::checkOptions() const {
  filter_.validate();
  tolerance_.validate();
  requireOption(design_.empty() || !joinsFractions_, "join_fractions",
                "cannot be given with -design, which names its own fractions.");
  refuseRepeatedFiles(files_, "in");
  refuseRepeatedFiles(searchFiles_, "ids");
  Identifications none;
  markProteins(none);
  Summary unused;
  readDesign(unused);  // Fails now, and not after a long read.
}

InputKind StudyInput::kind() const {
  const InputKind first = kindOf(files_.front());
  for (const std::string& file : std::span(files_).subspan(1)) {
    if (kindOf(file) != first)
      throw IncompatibleInput("The files of -in must be of one kind, but " + files_.front() + " and " + file +
                              " are not.");
  }
  return first;
}

void StudyInput::markProteins(Identifications& identifications) const {
  const io::Pattern decoys(decoys_, "decoys");
  const io::Pattern contaminants(contaminants_, "contaminants");
  for (Protein& protein : identifications.proteins) {
    // An export's own group has several accessions.
    const std::vector<std::string_view> members = split(protein.accession, ";");
    protein.decoy |= !members.empty() && std::ranges::all_of(members, [&](std::string_view member) {
      return decoys.matches(std::string(member));
    });
    protein.contaminant |= std::ranges::any_of(
        members, [&](std::string_view member) { return contaminants.matches(std::string(member)); });
  }
}

template <class Read>
void StudyInput::readEachFile(const std::vector<Column>& columns, Job& job, const Read& readFile) {
  const Progress progress = job.progress("Reading");
  std::uint64_t studyBytes = 0;
  for (const std::string& file : files_) studyBytes += std::filesystem::file_size(file);
  std::map<std::string, std::size_t> fileOfColumn;
  for (std::size_t f = 0; f < files_.size(); ++f) {
    const std::size_t first = columns.size();
    readFile(files_[f], maps::ReadContext{carryover_, job.summary, partOf(progress, f, files_.size()),
                                          xml::Splitter::defaultPieceSize, studyBytes});
    for (const Column& column : std::span(columns).subspan(first)) {
      const std::size_t earlier = fileOfColumn.emplace(column.name(), f).first->second;
      if (earlier == f) continue;
      throw IncompatibleInput(files_[earlier] + " and " + files_[f] + " both hold the run " + inQuotes(column.run) +
                              ". Give each run once.");
    }
  }
}

std::vector<SearchedRun> StudyInput::readSearches(Identifications& identifications, Job& job) {
  std::vector<SearchedRun> searches;
  const Progress progress = job.progress("Reading identifications");
  for (std::size_t f = 0; f < searchFiles_.size(); ++f) {
    const std::string& file = searchFiles_[f];
    const std::string root = io::xmlRootName(file);
    if (!root.empty() && root != "IdXML")
      throw IncompatibleInput(file + " is not idXML. IDFileConverter converts other search results.");
    std::ranges::move(root.empty()
                          ? exports::readIdCsv(file, identifications, job.summary)
                          : maps::readIdXml(file, identifications,
                                            {carryover_, job.summary, partOf(progress, f, searchFiles_.size())}),
                      std::back_inserter(searches));
  }
  return searches;
}

std::vector<LoosePsm> StudyInput::readSearchResults(std::vector<Column>& columns, Identifications& identifications,
                                                    Job& job) {
  return matchSearches(readSearches(identifications, job), columns, identifications, job.summary);
}

void StudyInput::judgeSearches(Identifications& identifications, Summary& summary) const {
  markProteins(identifications);
  estimateQValues(identifications, summary);
}

IonTable StudyInput::readIons(exports::Acquisition acquisition, Job& job) {
  checkOptions();
  IonTable table;
  if (kind() == InputKind::Table) {
    requireOption(searchFiles_.empty(), "ids", "does not apply to a table, which names its own peptides.");
    table = exports::readLongTables(files_, acquisition, filter_, job.summary, job.progress("Reading"), tableOptions_);
  } else {
    table.identifications.keepsProteinListsApart = acquisition == exports::Acquisition::Isobaric;
    readEachFile(table.columns, job, [&](const std::string& file, const maps::ReadContext& context) {
      maps::readConsensusXml(file, table, context);
    });
    if (table.measurements.size() == 0) throw EmptyInput(join(files_, ", "), "there are no consensus features.");
    mapPsms(table, readSearchResults(table.columns, table.identifications, job), tolerance_);
  }
  markProteins(table.identifications);
  if (kind() != InputKind::Table) estimateQValues(table.identifications, job.summary);
  return table;
}

FeatureSet StudyInput::readFeatures(Job& job) {
  checkOptions();
  if (kind() != InputKind::Features)
    throw IncompatibleInput(files_.front() + " is not featureXML. Give one feature map for each run.");
  FeatureSet set;
  readEachFile(set.columns, job, [&](const std::string& file, const maps::ReadContext& context) {
    maps::readFeatureXml(file, set, context);
  });
  if (set.features.size() == 0) throw EmptyInput(join(files_, ", "), "there are no features.");
  mapPsms(set, readSearchResults(set.columns, set.identifications, job), tolerance_);
  judgeSearches(set.identifications, job.summary);
  return set;
}

std::optional<Design> StudyInput::readDesign(Summary& summary) const {
  if (design_.empty()) return std::nullopt;
  if (!designAsRead_) {
    Summary own;
    Design design = design::readDesign(design_, own);
    designAsRead_.emplace(std::move(design), std::move(own));
  }
  summary.merge(designAsRead_->second);
  return designAsRead_->first;
}

Layout StudyInput::readLayout(const std::vector<Column>& columns, Job& job) const {
  return layOut(columns, readDesign(job.summary), job.summary);
}

Layout StudyInput::layOut(const std::vector<Column>& columns, const std::optional<Design>& design,
                          Summary& summary) const {
  const std::optional<Design> stated = joinsFractions_ ? statedDesign(columns) : std::nullopt;
  requireOption(stated || !joinsFractions_, "join_fractions",
                "needs an export whose columns say which runs are one sample or plex. Give -design.");
  Layout layout = design || stated ? applyDesign(columns, design ? *design : stated.value(), summary)
                                   : layoutWithoutDesign(columns);
  if (!design && !layout.assays.factorNames.empty())
    summary.result("design columns taken from the input", join(layout.assays.factorNames, ", "));
  if (statesFractions(columns) && layout.fractions().size() == 1) {
    summary.warn(std::string("The input has a column of fractions, but each run counts as a sample or plex of its own. "
                             "To add them up, ") +
                 (design ? "give the design a column 'fraction'." : "give -join_fractions."));
  }
  if (!design && !columns.front().sample.empty()) {
    std::vector<std::string> names;
    for (const Column& column : columns) {
      if (column.run == columns.front().run) names.push_back(column.sample);
    }
    summary.warn("The data does not name its channels. They are numbered in this order: " + listed(names, 40) + ".");
  }
  return layout;
}

Study StudyInput::assemble(IonTable table, Layout layout, std::vector<PeptideIndex> peptideOfIon, Job& job) const {
  if (!fasta_.empty()) table.identifications.descriptions.merge(exports::readFasta(fasta_, job.summary));
  if (sheet_) {
    const auto stated = design_.empty() && statesFractions(table.columns) && !joinsFractions_
                            ? statedDesign(table.columns)
                            : std::nullopt;
    Summary unused;
    design::writeSampleSheet(*sheet_, table.columns, stated ? applyDesign(table.columns, *stated, unused) : layout);
  }
  // MSstatsConverter compares a map's name with the design's file, extension and all.
  const bool isTable = io::xmlRootName(files_.front()).empty();
  for (std::size_t c = 0; isTable && c < layout.pathOfColumn.size(); ++c) {
    if (runStem(layout.pathOfColumn[c]) == table.columns[c].run && layout.pathOfColumn[c] != table.columns[c].run)
      table.columns[c].path = layout.pathOfColumn[c];
  }
  Dictionary runs;
  for (const Column& column : table.columns) runs.add(column.run);
  job.summary.read("runs", runs.size());
  job.summary.read("samples", layout.assays.size());
  job.summary.read("ions", table.ions.size());
  job.summary.read("identified ions", table.ions.size() - std::ranges::count(peptideOfIon, noIndex));
  job.summary.read("intensities",
                   table.measurements.size() - std::ranges::count_if(table.measurements.intensity, isMissing));
  Summary ofGrouping;
  ProteinGroups groups =
      groupProteins(table.identifications, peptideOfIon, table.identifications.statedGroups, ofGrouping);
  if (!table.identifications.keepsProteinListsApart) job.summary.merge(ofGrouping);  // Plexes group their own proteins.
  Levels conditions = layout.assays.conditions(condition_);
  return {std::move(table), std::move(layout), {std::move(peptideOfIon), std::move(groups)}, std::move(conditions)};
}

Study StudyInput::read(exports::Acquisition acquisition, Job& job) {
  IonTable table;
  std::vector<PeptideIndex> peptideOfIon;
  if (acquisition == exports::Acquisition::LabelFree && kind() == InputKind::Features) {
    FeatureSet set = readFeatures(job);
    const std::vector<PeptideIndex> peptides =
        resolvePeptides(set.identifications, set.features.size(), filter_, job.summary);
    const IonAssignment assignment = matchByPeptide(set.features, peptides, job.summary);
    peptideOfIon.resize(assignment.ionCount);
    for (std::size_t f = 0; f < peptides.size(); ++f) peptideOfIon[assignment.ionOfMeasurement[f]] = peptides[f];
    table = linkFeatures(std::move(set), assignment.ionOfMeasurement, assignment.ionCount);
  } else {
    if (kind() == InputKind::Features)
      throw IncompatibleInput(files_.front() + " is featureXML, which has no channels.");
    table = readIons(acquisition, job);
    peptideOfIon = resolvePeptides(table.identifications, table.ions.size(), filter_, job.summary);
  }
  if (acquisition == exports::Acquisition::LabelFree) requireLabelFree(table.columns, files_.front());
  if (acquisition == exports::Acquisition::Isobaric) requireIsobaric(table.columns, files_.front());
  Layout layout = readLayout(table.columns, job);
  return assemble(std::move(table), std::move(layout), std::move(peptideOfIon), job);
}

}  // namespace preciquant::cli
