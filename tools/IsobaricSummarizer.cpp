#include "IsobaricSummarizer/Figures.h"
#include "preciquant/app/cli/StudyOutput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/app/report/StudyFigures.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/isobaric/Summarization.h"
#include "preciquant/methods/quality/Checks.h"

namespace preciquant {
namespace {

class IsobaricSummarizer final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"IsobaricSummarizer",
            "Relative protein abundances from iTRAQ and TMT reporters, with no reference channel.",
            "Quantitation",
            {cli::citations::herbrich()},
            {"Intensity normalization", "Quantitation"},
            "-in psm.tsv -design samples.xlsx -out_mztab study.mzTab -out_report study.html",
            "MaxQuant, FragPipe, Proteome Discoverer, MSstatsTMT"};
  }

  void declare(cli::OptionList& options) override {
    using enum isobaric::Method;
    using isobaric::Loading;
    input_.declare(options, {"consensusXML", "tsv", "csv", "xlsx"},
                   "IsobaricAnalyzer's consensusXML files, or long tables");
    input_.declareSearchResults(options);
    output_.declare(options);
    options.output("out_statistics", statistics_, "tsv",
                   "Each abundance on the log2 scale, with its standard error and spectrum count");
    options.choice("method", options_.sweep.method,
                   {{"weighted_sweep", WeightedSweep},
                    {"median_sweep", MedianSweep},
                    {"pool_mean", PoolMean},
                    {"pool_median", PoolMedian},
                    {"mixed_model", MixedModel},
                    {"linear_model", LinearModel},
                    {"peptide_mean_sweep", PeptideMeanSweep},
                    {"peptide_median_sweep", PeptideMedianSweep},
                    {"joint_mixed_model", JointMixedModel}},
                   "weighted_sweep weights each spectrum by its learnt precision. The others are as published, and "
                   "median_sweep is the paper's choice");
    options.choice("loading", options_.sweep.loading,
                   {{"median", Loading::Median}, {"mean", Loading::Mean}, {"none", Loading::None}},
                   "How each channel's loading is found from its proteins. Use none when most proteins change");
    options.choice("across_plexes", options_.acrossPlexes,
                   {{"none", isobaric::AcrossPlexes::None}, {"reference", isobaric::AcrossPlexes::Reference}},
                   "none: each plex is relative to its own samples. reference: to its reference channels, which all "
                   "plexes must share");
    options.text("reference_channels", references_, "channels", "Pool or bridge channels, by channel or sample name");
    options.text("empty_channels", empty_, "channels", "Channels that hold no sample");
    options.text("exclude_channels", excluded_, "channels", "Channels to leave out");
    options.number("min_purity", options_.leastPurity, "Least precursor purity of a spectrum, from 0 to 1");
    options.number("min_intensity", options_.leastIntensity, "Least mean reporter intensity of a spectrum");
    options.number("min_spectra", options_.leastSpectra, "Spectra that a protein needs in a plex");
    input_.declareFilters(options);
  }

  void run(cli::Job& job) override {
    options_.validate();
    input_.keepForConsensusXml(output_.wantsConsensusXml());
    const Study study = input_.read(exports::Acquisition::Isobaric, job);
    const AssayTable& assays = study.layout.assays;
    std::vector<ChannelRole> roles = channelRoles(assays);
    assignRole(ChannelRole::Reference, references_, "reference_channels", assays, roles);
    assignRole(ChannelRole::Unused, empty_, "empty_channels", assays, roles);
    assignRole(ChannelRole::Unused, excluded_, "exclude_channels", assays, roles);

    auto result = isobaric::summarize(study.table, study.annotation.peptideOfIon, study.layout, roles, options_,
                                      job.progress("Summarising"));
    job.summary.merge(result.summary);
    isobaric::checkMakeUp(assays, study.conditions, roles, options_, job.summary);
    for (std::size_t a = 0; a < assays.size(); ++a)
      job.record.factors.push_back({"log2 loading of " + assays.assays[a].name, formatNumber(result.loadingShift[a])});

    const std::vector<double> corrected = isobaric::correctLoading(study.table, study.layout, result);
    output_.writeConsensusXml(study, corrected, input_, job);  // First, so that the disk works during the checks.
    std::vector<bool> isUsed;
    for (const ChannelRole role : roles) isUsed.push_back(role != ChannelRole::Unused);
    quality::checkStudy(study, corrected, isUsed, job.summary);
    if (job.report)
      report::addOverview(quality::overviewOf(study, corrected, isUsed), assays, study.conditions, *job.report);

    if (statistics_) writeStatistics(result);
    if (job.report) reportPlexes(study, result, options_.sweep, *job.report);
    if (job.report && options_.acrossPlexes == isobaric::AcrossPlexes::Reference)
      job.report->methods += " Each plex was then divided by its reference channels.";
    output_.writeQuantities(study,
                            {options_.acrossPlexes == isobaric::AcrossPlexes::None
                                 ? "Protein abundances, relative within each plex"
                                 : "Protein abundances, relative to the reference channels",
                             mztab::quantificationMethodOf(assays),
                             std::move(result.proteins),
                             std::move(result.peptides),
                             {},
                             {{"log2_std_error", &result.standardErrors}, {"spectra", &result.spectrumCounts}}},
                            job);
  }

 private:
  void writeStatistics(const isobaric::Summarization& result) const {
    const ProteinMatrix& proteins = result.proteins;
    table::TableWriter(*statistics_, {"protein", "assay", "log2_abundance", "std_error", "spectra"})
        .rows(proteins.values.size(), [&](std::size_t cell, table::Row& row) {
          row << proteins.proteins[cell / proteins.assays.size()] << proteins.assays[cell % proteins.assays.size()];
          row << std::log2(proteins.values(cell)) << result.standardErrors(cell) << result.spectrumCounts(cell);
        });
  }

  cli::StudyInput input_;
  cli::StudyOutput output_;
  cli::Output statistics_;
  std::vector<std::string> references_;
  std::vector<std::string> empty_;
  std::vector<std::string> excluded_;
  isobaric::SummarizationOptions options_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::IsobaricSummarizer().main(argc, argv); }
