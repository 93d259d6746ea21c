#include "IonExtractor/Outputs.h"
#include "IonExtractor/RunReader.h"
#include "preciquant/app/cli/StudyOutput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/app/report/StudyFigures.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/identify/SearchMatching.h"
#include "preciquant/formats/spectra/RunNames.h"
#include "preciquant/formats/stored/TargetFile.h"
#include "preciquant/methods/quality/Checks.h"
#include "preciquant/methods/rollup/ProteinRollup.h"

namespace preciquant {
namespace {

class IonExtractor final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"IonExtractor",
            "Quantifies every identified ion in every run, from the MS1 scans.",
            "Quantitation",
            {cli::citations::lyutvinskiy()},
            {"Retention time alignment", "Quantitation"},
            "-in *.mzML -ids *.idXML -out ions.consensusXML"};
  }

  void declare(cli::OptionList& options) override {
    input_.declare(options, {"mzML", "mzXML"}, "One file a run, centroided or profile");
    options.all().front().isRequired = false;  // Targets can be made from -ids alone.
    input_.declareSearchResults(options, {"idXML", "csv"});
    for (const char* unused : {"join_fractions", "id_mz_tolerance", "id_rt_tolerance"}) options.remove(unused);
    options.input("members", members_, {"tsv"}, "SpectrumClusterer's table, if -ids is a search of its clusters");
    options.input("targets", targetsIn_, {"tsv"}, "The ions to look for, from -out_targets. By default those of -ids");
    output_.declare(options);
    options.output("out_table", table_, "tsv",
                   "Each peak, as a long table. ResponseCorrector joins those of several calls");
    options.output("out_targets", targetsOut_, "tsv", "The ions that were looked for. With no -in, only this is made");
    options.number("mz_tolerance", options_.ppm,
                   "How far a run's masses may be off, in ppm. It then learns its own tolerance");
    options
        .number("rt_tolerance", options_.seconds,
                "An upper limit on the learnt tolerance in time, in seconds. 0 is none")
        .advanced();
    options.number("max_transfer_q_value", options_.maxQValue,
                   "Limit for peaks with no identification in their own run");
    options.number("min_peptides", rollup_.leastPeptides, "Unique peptides that a protein needs");
    input_.declareFilters(options);
  }

  void run(cli::Job& job) override {
    checkOptions(job);
    input_.keepForConsensusXml(output_.wantsConsensusXml());
    std::vector<Column> columns = spectra::columnsOf(input_.files());
    Identifications identifications;
    Layout layout;
    std::vector<Target> targets;
    RunReader reader(input_.files(), job.progress("Extracting"));
    const auto readAhead = [&] { reader.readAhead(); };
    const auto prepare = [&] {
      identifications = readIdentifications(columns, job);
      layout = input_.readLayout(columns, job);
      targets = chooseTargets(identifications, columns, layout, job);
    };
    sideBySide({prepare, readAhead});
    if (targetsOut_) stored::writeTargets(*targetsOut_, targets, job.record);
    if (input_.files().empty()) return;

    const std::vector<std::uint32_t> targetOfPsm =
        extraction::targetsOfPsms(identifications, targets, layout.fractionOfColumn, input_.filter());
    std::vector<extraction::RunExtraction> runs;

    for (ColumnIndex run = 0; run < columns.size(); ++run) {
      const int fraction = layout.fractionOfColumn[run];
      if (!std::ranges::binary_search(targets, fraction, {}, &Target::fraction))
        job.summary.flag(columns[run].run, "no_targets",
                         "is in fraction " + std::to_string(fraction) + ", in which no ion was identified.");
      const extraction::RunPeaks peaks = reader.next(job.summary);
      const auto extract = [&] {
        runs.push_back(extraction::extractRun(columns[run].run, peaks, fraction, targets,
                                              extraction::timesIn(run, identifications, targetOfPsm, targets.size()),
                                              options_));
      };
      sideBySide({extract, readAhead});
      job.summary.merge(runs.back().summary);
    }
    auto extracted = extraction::tabulate(std::move(columns), std::move(identifications), targets, targetOfPsm, runs);
    if (extracted.peaks.empty())
      throw IncompatibleInput("None of the identified ions has a peak in " + listed(input_.files(), 5) +
                              ". Are the identifications of these runs?");
    input_.markProteins(extracted.table.identifications);
    const Study study =
        input_.assemble(std::move(extracted.table), std::move(layout), std::move(extracted.peptideOfIon), job);
    write(study, extracted.peaks, job);
    if (job.report) reportExtraction(study.table.columns, runs, options_, *job.report);
  }

 private:
  void checkOptions(const cli::Job& job) const {
    options_.validate();
    rollup_.validate();
    input_.checkOptions();
    requireOption(!input_.searchFiles().empty() || (!targetsIn_.empty() && !input_.files().empty()), "ids",
                  "is needed, unless -in and -targets are given.");
    requireOption(members_.empty() || !input_.searchFiles().empty(), "members", "needs -ids.");
    const bool wantsValues =
        table_ || output_.wantsConsensusXml() || output_.wantsPeptides() || output_.wantsProteins() || job.report;
    requireOption(!input_.files().empty() || (targetsOut_ && !wantsValues), "in",
                  "is needed for every output but -out_targets.");
  }

  /// With no -in, the identifications name the runs.
  Identifications readIdentifications(std::vector<Column>& columns, cli::Job& job) {
    Identifications identifications;
    std::vector<SearchedRun> searches = input_.readSearches(identifications, job);
    input_.judgeSearches(identifications, job.summary);
    const auto runNamed = [&](const std::string& name) {
      const auto found = std::ranges::find_if(
          columns, [&](const Column& column) { return column.run == name || column.alias == name; });
      if (found != columns.end()) return toIndex(found - columns.begin());
      if (!input_.files().empty()) return noIndex;
      columns.push_back({.run = name, .path = name});
      return toIndex(columns.size() - 1);
    };
    if (!members_.empty()) {
      extraction::spreadOverClusters(stored::readMembers(members_, job.summary), runNamed, identifications,
                                     job.summary);
      return identifications;
    }
    for (SearchedRun& search : searches) {
      const ColumnIndex run = runNamed(runStem(search.spectraPath.empty() ? search.file : search.spectraPath));
      if (run != noIndex) search.spectraPath = columns[run].path;
    }
    matchSearches(searches, columns, identifications, job.summary);
    return identifications;
  }

  std::vector<Target> chooseTargets(const Identifications& identifications, const std::vector<Column>& columns,
                                    const Layout& layout, cli::Job& job) const {
    std::vector<Target> targets = targetsIn_.empty()
                                      ? extraction::collectTargets(identifications, columns, layout.fractionOfColumn,
                                                                   input_.filter(), options_.ppm, job.summary)
                                      : stored::readTargets(targetsIn_, job.summary);
    if (targets.empty())
      throw EmptyInput(targetsIn_.empty() ? join(input_.searchFiles(), ", ") : targetsIn_,
                       "there is no accepted identification with a time, an m/z and a charge.");
    job.summary.read("ions to look for", targets.size());
    return targets;
  }

  void write(const Study& study, std::span<const extraction::ExtractedPeak> peaks, cli::Job& job) const {
    const std::vector<double>& intensity = study.table.measurements.intensity;
    quality::checkStudy(study, intensity, {}, job.summary);
    output_.writeConsensusXml(study, intensity, input_, job,
                              [&](IonIndex ion, std::string& out) { appendPeakParams(study.table, peaks, ion, out); });
    if (table_) writePeakTable(*table_, study, peaks);
    if (job.report)
      report::addOverview(quality::overviewOf(study, intensity, {}), study.layout.assays, study.conditions,
                          *job.report);

    cli::Quantification quantities{"Label-free areas of extracted ion chromatograms, not normalised"};
    if (output_.wantsPeptides() || output_.wantsProteins())
      quantities.peptides = sumPeptides(study.table, intensity, study.annotation, study.layout, PeptideLevel::Ion);
    if (output_.wantsProteins()) {
      rollup::RollupResult result = rollup::rollUp(quantities.peptides, study.annotation.groups,
                                                   study.layout.assays.names(), rollup_, job.progress("Proteins"));
      job.summary.merge(result.summary);
      job.summary.result("normalisation", "none. Give -out to ResponseCorrector before you compare runs");
      quantities.proteins = std::move(result.proteins);
    }
    output_.writeQuantities(study, std::move(quantities), job);
  }

  cli::StudyInput input_;
  cli::StudyOutput output_;
  std::string members_;
  std::string targetsIn_;
  cli::Output table_;
  cli::Output targetsOut_;
  extraction::ExtractionOptions options_;
  rollup::RollupOptions rollup_;
};

}  // namespace

}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::IonExtractor().main(argc, argv); }
