#include "ProteoProfiler/Figures.h"
#include "ProteoProfiler/Tables.h"
#include "preciquant/app/cli/StudyOutput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/app/report/StudyFigures.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/identify/BestHits.h"
#include "preciquant/formats/maps/TrafoWriter.h"
#include "preciquant/formats/stored/CurationFile.h"
#include "preciquant/methods/proteoprofile/Curate.h"
#include "preciquant/methods/quality/Checks.h"
#include "preciquant/methods/quality/ReplicateScatter.h"

namespace preciquant {
namespace {

using proteoprofile::MatrixMethod;
using proteoprofile::Normalization;
using proteoprofile::ProfiledStudy;

class ProteoProfiler final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"ProteoProfiler",
            "Aligns and clusters feature maps, and profiles peptides and proteins.",
            "Quantitation",
            {cli::citations::proteoProfile(), cli::citations::lyutvinskiy()},
            {"Retention time alignment", "Feature grouping", "Intensity normalization"},
            "-in *.featureXML -ids *.idXML -design samples.xlsx -out_proteins proteins.tsv"};
  }

  void declare(cli::OptionList& options) override {
    input_.declare(options, {"featureXML"}, "One feature map a run");
    input_.declareSearchResults(options, {"idXML", "csv"});
    options.input("curation", curation_, {"tsv", "csv"}, "A reviewer's decisions about the clusters");
    output_.declare(options);
    options.output("out_profiles", profiles_, "tsv",
                   "Each protein's and peptide's relative intensities, weights and fold changes");
    options.output("out_clusters", clusters_, "tsv", "Each cluster, with its normalised and raw intensities");
    options.output("out_features", features_, "tsv", "Each feature, with its cluster and the q-value of its transfer");
    options.output("out_trafo", trafos_, "trafoXML", "Each run's transformation of time, one file for each of -in");
    options.choice("method", options_.clustering.method,
                   {{"adaptive", proteoprofile::Method::Adaptive}, {"classic", proteoprofile::Method::Classic}},
                   "adaptive: learns its tolerances, and tests transferred identifications. classic: as published");
    options.choice("normalization", options_.normalization,
                   {{"auto", Normalization::ByMethod},
                    {"joint", Normalization::Joint},
                    {"classic", Normalization::StableMedians},
                    {"none", Normalization::None}},
                   "joint: as in ResponseCorrector. classic: medians of stable clusters, as published. auto: joint, "
                   "but classic for -method classic");
    options.text(
        "exclude_from_fit", excluded_, "regex",
        "Proteins whose accession matches, such as spike-ins, are normalised but do not shape the normalisation");
    options
        .text("terms", terms_, "terms",
              "joint: the smooth terms that may be used, of rt, mz, charge and level, or none")
        .advanced();
    options.number("rt_tolerance", options_.clustering.rtTolerance,
                   "Seconds. 0 means that adaptive learns it, and that classic takes 60");
    options.number("mz_tolerance", options_.clustering.mzTolerance,
                   "ppm. 0 means that adaptive learns it, and that classic takes 15");
    options.number("max_transfer_q_value", options_.clustering.maxTransferQValue,
                   "adaptive: limit for identifications that are transferred to another run");
    options
        .number("first_pass_rt_factor", options_.clustering.firstPassRtFactor,
                "classic: how much wider the first pass is in time")
        .advanced();
    options
        .number("first_pass_mz_factor", options_.clustering.firstPassMzFactor,
                "classic: how much wider the first pass is in m/z")
        .advanced();
    options.number("grid_size", options_.clustering.gridSize, "classic: cells of the alignment grid along each axis")
        .advanced();
    options
        .choice(
            "protein_method", options_.matrixMethod,
            {{"auto", MatrixMethod::ByMethod}, {"robust", MatrixMethod::Robust}, {"profile", MatrixMethod::Profile}},
            "For the protein matrix. robust: as in ResponseCorrector. profile: by the profiles' weights. auto: robust, "
            "but profile for -method classic")
        .advanced();
    options.number("min_peptides", options_.rollup.leastPeptides, "Unique peptides that a protein needs");
    options.text(
        "control", options_.control, "condition",
        "The condition that fold changes refer to. By default one with a name such as control, or else the first");
    options.flag("keep_oxidised", options_.rollup.keepsOxidised,
                 "robust: let oxidised and deamidated forms count for their proteins");
    input_.declareFilters(options);
  }

  void run(cli::Job& job) override {
    options_.terms = response::axesNamed(terms_);
    options_.wantsProfiles = profiles_ || job.report;
    options_.validate();
    const io::Pattern excluded(excluded_, "exclude_from_fit");
    requireOption(trafos_.empty() || trafos_.size() == input_.files().size(), "out_trafo",
                  "needs one file for each file of -in.");
    ProfiledStudy profiled = cluster(job);
    proteoprofile::normalize(profiled,
                             cli::proteinsMatching(excluded, profiled.study.table.identifications, job.summary),
                             options_, job.record, job.summary, job.progress("Normalising"));
    const Study& study = profiled.study;
    quality::reportScatter(study.table, profiled.intensity, study.layout, study.conditions, job.summary);

    quality::checkLinks(study.table, profiled.dropped, job.summary);
    quality::checkStudy(study, profiled.intensity, {}, job.summary);
    output_.writeConsensusXml(profiled.study, profiled.intensity, input_, job,
                              [&](IonIndex ion, std::string& out) { appendClusterParams(profiled, ion, out); });
    for (std::size_t run = 0; run < trafos_.size(); ++run)
      maps::writeTrafoXml(*trafos_[run], profiled.alignments[run].rtShift);
    if (clusters_) writeClusterTable(*clusters_, profiled);
    if (features_) writeFeatureTable(*features_, profiled);
    if (job.report) {
      report::addOverview(quality::overviewOf(study, profiled.intensity, {}), study.layout.assays, study.conditions,
                          *job.report);
      reportClusters(profiled, *job.report);
      job.report->methods = methodsText();
    }
    if (profiles_ || job.report || output_.wantsPeptides() || output_.wantsProteins()) quantify(profiled, job);
  }

 private:
  [[nodiscard]] std::string methodsText() const {
    std::string text = options_.isClassic()
                           ? "Feature maps were aligned and clustered as in ProteoProfile."
                           : "Feature maps were aligned and clustered by an extension of ProteoProfile that "
                             "learns its tolerances from the data. "
                             "Identifications were transferred between runs up to a q-value of " +
                                 formatPercent(options_.clustering.maxTransferQValue) + ".";
    if (!curation_.empty()) text += " The clusters were curated manually.";
    if (options_.chosenNormalization() == Normalization::Joint)
      text += " The instrumental response of each run was fitted and divided out (Lyutvinskiy et al. 2013).";
    if (options_.chosenNormalization() == Normalization::StableMedians)
      text += " Runs were normalised by their medians over stable clusters.";
    return text;
  }

  ProfiledStudy cluster(cli::Job& job) {
    const Curation curation = curation_.empty() ? Curation{} : stored::readCuration(curation_, job.summary);
    for (const Decision& decision : curation.decisions)
      job.record.factors.push_back({"curation, line " + std::to_string(decision.line), decision.text});
    input_.keepForConsensusXml(output_.wantsConsensusXml());
    FeatureSet features = input_.readFeatures(job);
    Layout layout = input_.readLayout(features.columns, job);

    auto clustering = proteoprofile::clusterFeatures(
        features, resolvePeptides(features.identifications, features.features.size(), input_.filter(), job.summary),
        layout, input_.filter(), options_.clustering, job.progress("Clustering"));
    proteoprofile::curate(curation, layout, features, clustering);
    job.summary.merge(clustering.summary);
    auto clusters = proteoprofile::tabulate(std::move(features), std::move(clustering), layout, input_.filter());
    return {input_.assemble(std::move(clusters.table), std::move(layout), std::move(clusters.peptideOfIon), job),
            std::move(clusters.dropped),
            std::move(clusters.transferQValue),
            std::move(clusters.alignments),
            {}};
  }

  void quantify(const ProfiledStudy& profiled, cli::Job& job) const {
    const Study& study = profiled.study;
    auto result = proteoprofile::quantify(profiled, options_, job.summary, job.progress("Proteins"));
    if (profiles_) {
      job.summary.result("fold changes are against", study.conditions.names[result.control]);
      writeProfileTable(*profiles_, study, result.peptides, result.profiles, result.control);
    }
    if (job.report) reportProfiles(study, result.peptides, result.profiles, *job.report);
    output_.writeQuantities(
        study,
        {"Label-free abundances from aligned and clustered feature maps", mztab::QuantificationMethod::LabelFree,
         std::move(result.proteins), std::move(result.peptides)},
        job);
  }

  cli::StudyInput input_;
  cli::StudyOutput output_;
  std::string curation_;
  std::string excluded_;
  std::vector<std::string> terms_{"rt", "mz", "charge", "level"};

  cli::Output profiles_;
  cli::Output clusters_;
  cli::Output features_;
  std::vector<cli::Output> trafos_;
  proteoprofile::ProfilingOptions options_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::ProteoProfiler().main(argc, argv); }
